package io.cardlane.merchant;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Exchange;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import io.cardlane.payment.Accounts;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.Route;
import io.cardlane.payment.state.GatewayMode;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Undeclared stores, whose AppKey and AppToken are their own credentials at one acquirer. */
final class Passthrough {
  private static final int PROOFS_PER_SECOND = 10;
  private static final Duration PROOF_FRESH_FOR = Duration.ofMinutes(10);
  private static final Duration REFUSAL_KEPT_FOR = Duration.ofSeconds(30);
  private static final Duration WAIT_FOR_PROOF = Duration.ofSeconds(4);
  private static final Pattern KEY = Pattern.compile("[\\w@-][\\w.@-]{0,127}");
  private static final Pattern TOKEN = Pattern.compile("[!-~]{1,1024}");

  private final List<Route> templates;
  private final GatewayMode mode;
  private final Egress egress;
  private final Accounts accounts;
  private final Clock clock;
  private final RateLimit proofs = new RateLimit(PROOFS_PER_SECOND, "checks of new credentials");
  private final Cache<Pair, Proof> proved = cache(Duration.ofDays(1));
  // Apart from the proofs, so that a flood of wrong pairs cannot push a right one out.
  private final Cache<Pair, Instant> refused = cache(REFUSAL_KEPT_FOR);
  private final Map<Pair, CompletableFuture<Merchant>> proving = new ConcurrentHashMap<>();

  private record Pair(String key, Secret token) {}

  private record Proof(Merchant merchant, Instant at) {}

  Passthrough(MerchantSettings settings, Egress egress, Accounts accounts, Clock clock) {
    this.templates = settings.passthrough();
    this.mode = settings.passthroughMode();
    this.egress = egress;
    this.accounts = accounts;
    this.clock = clock;
  }

  Mono<Merchant> authenticate(String key, String token) {
    Pair pair = new Pair(key, new Secret(token));
    Proof proof = proved.getIfPresent(pair);
    if (proof != null) {
      // Renewed behind the request: an acquirer that is down must not lock its stores out.
      if (proof.at().plus(PROOF_FRESH_FOR).isBefore(clock.instant())) {
        prove(pair).onErrorComplete().subscribe();
      }
      return Mono.just(proof.merchant());
    }
    if (!KEY.matcher(key).matches()
        || !TOKEN.matcher(token).matches()
        || refused.getIfPresent(pair) != null) {
      return Mono.empty();
    }
    return prove(pair).timeout(WAIT_FOR_PROOF, Mono.error(Passthrough::cannotProve));
  }

  /** Starts a proof or joins the one under way, which goes on if its callers leave. */
  private Mono<Merchant> prove(Pair pair) {
    CompletableFuture<Merchant> mine = new CompletableFuture<>();
    CompletableFuture<Merchant> running = proving.putIfAbsent(pair, mine);
    if (running == null) {
      Mono.defer(() -> probe(pair))
          .doOnTerminate(() -> proving.remove(pair))
          .subscribe(mine::complete, mine::completeExceptionally, () -> mine.complete(null));
    }
    return Mono.fromFuture(requireNonNullElse(running, mine), true);
  }

  private Mono<Merchant> probe(Pair pair) {
    proofs.admit();
    List<Route> routes =
        templates.stream()
            .map(route -> new Route(route.methods(), fill(route.account(), pair)))
            .toList();
    Merchant merchant = new Merchant("passthrough:" + pair.key(), routes, mode);
    Account account = routes.get(0).account();
    Supplier<Exchange> probe =
        () ->
            account.acquirer().adapter().probe(new Caller(account.credentials(), clock.instant()));
    return egress
        .run(new OutboundCall(merchant.id(), null, "probe", account, null), probe)
        .flatMap(result -> conclude(pair, merchant, result.outcome()));
  }

  private Mono<Merchant> conclude(Pair pair, Merchant merchant, Outcome outcome) {
    if (outcome instanceof Outcome.Approved) {
      return Flux.fromIterable(merchant.routes())
          .concatMap(route -> accounts.remember(merchant.id(), route.account()))
          .then(Mono.just(merchant))
          .doOnNext(stored -> proved.put(pair, new Proof(stored, clock.instant())));
    }
    if (outcome instanceof Outcome.Declined
        || (outcome instanceof Outcome.NotSent notSent
            && notSent.cause() == Outcome.Cause.CREDENTIALS)) {
      proved.invalidate(pair);
      refused.put(pair, clock.instant());
      return Mono.empty();
    }
    return Mono.error(cannotProve());
  }

  private static Account fill(Account template, Pair pair) {
    List<Credentials.Field> fields = template.acquirer().adapter().credentials();
    Map<String, Secret> values = new HashMap<>(template.credentials().values());
    values.put(fields.get(0).name(), new Secret(pair.key()));
    values.put(fields.get(1).name(), pair.token());
    return new Account(template.acquirer(), new Credentials(Map.copyOf(values)));
  }

  private static TryLaterException cannotProve() {
    return new TryLaterException(
        "credentials-unproved",
        "The acquirer could not be asked about these credentials; try again shortly");
  }

  private <T> Cache<Pair, T> cache(Duration keptFor) {
    return Caffeine.newBuilder()
        .maximumSize(20_000)
        .expireAfterWrite(keptFor)
        .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
        .build();
  }
}
