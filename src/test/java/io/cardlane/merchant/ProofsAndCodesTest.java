package io.cardlane.merchant;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Exchange;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.ledger.Database;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.merchant.MerchantSettings.AppCredentials;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import io.cardlane.payment.Accounts;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.RefusedException;
import io.cardlane.payment.rules.Route;
import io.cardlane.payment.state.GatewayMode;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** What depends on time, on a real ledger and a clock that moves. */
class ProofsAndCodesTest {
  private static final Outcome GOOD = new Outcome.Approved(Receipt.NONE);
  private static final Outcome DOWN = new Outcome.NotSent(Outcome.Cause.UNAVAILABLE, "down");
  private static final Outcome WRONG = new Outcome.NotSent(Outcome.Cause.CREDENTIALS, "wrong");
  private static final MovingClock CLOCK = new MovingClock();
  private static Ledger ledger;

  private final Probes probes = new Probes();
  private final Acquirer acquirer = rede();
  private final MerchantSettings settings =
      new MerchantSettings(
          List.of(
              new MerchantSettings.Declared(
                  new Merchant("store", List.of(), GatewayMode.TOTAL),
                  new AppCredentials("key", new Secret("token")))),
          List.of(
              new Route(
                  PaymentMethod.listOf("Visa"), new Account(acquirer, new Credentials(Map.of())))),
          GatewayMode.PARTIAL,
          null,
          MerchantSettings.DEFAULT_RETURN_HOSTS);
  private final Merchants merchants =
      new Merchants(
          settings, probes, new Accounts(List.of(acquirer), List.of(), ledger.values()), CLOCK);
  private final Onboarding onboarding =
      new Onboarding(settings, ledger.values(), ledger.audit(), CLOCK);

  @BeforeAll
  static void open(@TempDir Path folder) {
    ledger =
        Ledger.serve(
            StoreSettings.of(new Database.Sqlite(folder.resolve("ledger.db")), null),
            CLOCK,
            (alert, message) -> {});
  }

  @AfterAll
  static void close() {
    ledger.close();
  }

  @Test
  void concurrentRequestsShareOneProof() {
    Sinks.One<Outcome> reply = Sinks.one();
    probes.reply = reply.asMono();
    var all =
        Flux.range(0, 50)
            .flatMap(i -> merchants.authenticate("10", "secret"))
            .map(Merchant::id)
            .collectList()
            .toFuture();

    reply.tryEmitValue(GOOD);

    assertThat(all.join()).hasSize(50).containsOnly("passthrough:10");
    assertThat(probes.count).hasValue(1);
  }

  @Test
  void aProofOutlastsAnOutageButNotARefusal() {
    assertThat(authenticate(GOOD)).isNotNull();
    CLOCK.advance(Duration.ofMinutes(11));

    assertThat(authenticate(DOWN)).isNotNull();
    assertThat(authenticate(WRONG)).isNotNull();
    assertThat(authenticate(GOOD)).isNull();
    CLOCK.advance(Duration.ofMinutes(1));
    assertThat(authenticate(GOOD)).isNotNull();
  }

  @Test
  void guessesReachTheAcquirerAtALimitedRate() {
    probes.reply = Mono.just(WRONG);

    assertThatThrownBy(
            () ->
                Flux.range(0, 100_000)
                    .concatMap(i -> merchants.authenticate("10", "guess-" + i))
                    .blockLast())
        .isInstanceOf(TryLaterException.class)
        .hasMessageContaining("More than 10 checks");
  }

  @Test
  void everyCodeExpires() {
    String code = issueCode();
    CLOCK.advance(Duration.ofMinutes(61));
    assertThat(onboarding.signIn(begin(), code).block()).isNull();

    String token = begin();
    CLOCK.advance(Duration.ofMinutes(31));
    assertThat(onboarding.signIn(token, issueCode()).block()).isNull();

    String back = onboarding.signIn(begin(), issueCode()).block().reveal();
    assertThat(back).startsWith("https://store.myvtex.com/back?authorizationCode=");
    CLOCK.advance(Duration.ofMinutes(6));
    assertThat(onboarding.collect(back.substring(back.indexOf('=') + 1)).block()).isNull();
  }

  @Test
  void aTokenThatAnyoneCanGetIsNoOtherKindOfCode() {
    assertThat(onboarding.collect(begin()).block()).isNull();
    assertThat(onboarding.signIn(begin(), begin()).block()).isNull();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://store.myvtex.com/",
        "https://myvtex.com/",
        "https://a.b.myvtex.com/",
        "https://store.myvtex.com.other.example/",
        "https://store.myvtex.com@other.example/",
        "https://other.example\\.myvtex.com/",
        "https://other.example#.myvtex.com",
        "//store.myvtex.com/",
        "javascript:alert(1)"
      })
  void aReturnUrlOffTheListIsRefused(String url) {
    assertThatThrownBy(() -> onboarding.begin(new Secret(url)))
        .isInstanceOf(RefusedException.class);
  }

  private Merchant authenticate(Outcome reply) {
    probes.reply = Mono.just(reply);
    return merchants.authenticate("10", "secret").block();
  }

  private String issueCode() {
    return onboarding
        .issueCode("store", CLOCK.instant().plusSeconds(3600), "operator")
        .block()
        .reveal();
  }

  private String begin() {
    return onboarding.begin(new Secret("https://store.myvtex.com/back")).block().reveal();
  }

  private static Acquirer rede() {
    AdapterType type =
        AdapterType.all().stream()
            .filter(each -> each.name().equals("rede"))
            .findFirst()
            .orElseThrow();
    return new Acquirer(
        "rede",
        type.create(new AdapterType.Setup(false, type.defaultUrls(false), type.defaultOptions())),
        false);
  }

  /** Counts probes and makes no call. */
  private static final class Probes implements Egress {
    final AtomicInteger count = new AtomicInteger();
    Mono<Outcome> reply = Mono.never();

    @Override
    public Prepared prepare(OutboundCall call, Supplier<Exchange> exchange) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void adapterFailed(String acquirer, Throwable fault) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Mono<Result> run(OutboundCall call, Supplier<Exchange> exchange) {
      count.incrementAndGet();
      return reply.map(outcome -> new Result(outcome, List.of()));
    }

    @Override
    public Mono<Result> callBack(
        String merchant, String paymentId, Secret url, byte[] json, boolean withCredentials) {
      throw new UnsupportedOperationException();
    }

    @Override
    public Optional<String> objection(Lane lane, Secret url) {
      throw new UnsupportedOperationException();
    }

    @Override
    public void recordRefusal(String merchant, String paymentId, Lane lane, Secret url) {
      throw new UnsupportedOperationException();
    }
  }
}
