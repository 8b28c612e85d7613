package io.cardlane.tools.doctor;

import static java.util.Objects.requireNonNull;

import com.google.common.net.InetAddresses;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.LookUp;
import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Decision;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.Target;
import io.cardlane.audit.Audit;
import io.cardlane.config.Settings;
import io.cardlane.egress.ClientTls;
import io.cardlane.egress.Dialer;
import io.cardlane.egress.EgressRegistries;
import io.cardlane.egress.EgressSettings;
import io.cardlane.egress.HttpEgress;
import io.cardlane.egress.NetworkFailure;
import io.cardlane.egress.OutboundCall;
import io.cardlane.model.Alerts;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.payment.PaymentView;
import io.cardlane.payment.rules.Route;
import io.cardlane.serve.tls.Certificates;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/**
 * The steps that use the network: DNS, TLS, credentials and the clock. They go only where the
 * direct lane may, and move no money.
 */
final class AcquirerChecks implements AutoCloseable {
  private static final Duration NOTABLE_SKEW = Duration.ofSeconds(30);

  /** Acquirers commonly refuse a signature that is older than this. */
  private static final Duration HARMFUL_SKEW = Duration.ofMinutes(5);

  private final Settings settings;
  private final Policy policy;
  private final Clock clock;
  private final Dialer dialer;
  private final HttpEgress egress;
  private final WebhookChecks webhooks;

  AcquirerChecks(Settings settings, Policy policy, Audit audit, Clock clock) {
    Alerts shownAsChecks = (alert, message) -> {};
    this.settings = settings;
    this.policy = policy;
    this.clock = clock;
    ClientTls tls = Certificates.readOnce(settings.egress());
    this.dialer = new Dialer(settings.egress(), tls);
    this.egress =
        new HttpEgress(
            settings.egress(),
            tls,
            List.of(),
            () -> policy,
            audit,
            shownAsChecks,
            EgressRegistries.standalone(new SimpleMeterRegistry()),
            clock);
    this.webhooks = new WebhookChecks(settings.server().publicUrl(), policy, egress, clock);
  }

  /**
   * @param recent the ledger's payments, newest first
   */
  void check(Acquirer acquirer, List<PaymentView> recent, Consumer<Check> report) {
    Set<String> tried = new HashSet<>();
    boolean reachable = true;
    for (Endpoint endpoint : acquirer.adapter().endpoints()) {
      if (endpoint.lane() == Lane.DIRECT) {
        Target target = Target.parse(endpoint.url());
        Decision decision = policy.decide(Lane.DIRECT, endpoint.method(), target);
        if (decision.allowed() && tried.add(target + " " + decision.addresses())) {
          reachable &= connects(acquirer.name(), target, decision.addresses(), report);
        }
      }
    }
    if (reachable) {
      probeAccounts(acquirer, report);
      if (acquirer.adapter().infersAbsence().contains(LookUp.AUTHORIZATION)) {
        readBack(acquirer, new ReadBack(recent, egress, clock), report);
      }
    } else {
      report.accept(Check.skipped("credentials", acquirer.name() + " cannot be reached"));
    }
  }

  WebhookChecks webhooks() {
    return webhooks;
  }

  @Override
  public void close() {
    egress.close();
    dialer.close();
  }

  private boolean connects(
      String acquirer, Target target, AddressRule addresses, Consumer<Check> report) {
    EgressSettings.OutboundProxy proxy = settings.egress().outboundProxy();
    boolean proxyResolves =
        proxy != null
            && proxy.resolver() == EgressSettings.Resolver.PROXY
            && !addresses.isLoopbackOnly();
    Check dns =
        proxyResolves
            ? Check.skipped("dns", "the outbound proxy resolves " + target.host())
            : await(
                "dns",
                acquirer,
                target,
                dialer
                    .resolve(target, addresses)
                    .map(
                        found ->
                            target.host()
                                + " is "
                                + found.stream()
                                    .map(InetAddresses::toAddrString)
                                    .collect(Collectors.joining(", "))));
    report.accept(dns);
    if (dns.hasFailed()) {
      return false;
    }
    Check tls =
        !target.tls()
            ? Check.skipped("tls", target + " is plain HTTP on loopback")
            : await(
                "tls",
                acquirer,
                target,
                dialer
                    .shakeHands(target, addresses, acquirer)
                    .map(
                        handshake ->
                            target.authority()
                                + " speaks "
                                + handshake.protocol()
                                + "; its certificate is valid until "
                                + LocalDate.ofInstant(
                                    handshake.certificate().getNotAfter().toInstant(),
                                    ZoneOffset.UTC)));
    report.accept(tls);
    return !tls.hasFailed();
  }

  private Check await(String step, String acquirer, Target target, Mono<String> attempt) {
    return requireNonNull(
        attempt
            .timeout(settings.egress().callBudget())
            .map(detail -> Check.ok(step, detail))
            .onErrorResume(
                error -> {
                  NetworkFailure failure = NetworkFailure.of(error);
                  return Mono.just(
                      Check.failed(
                          step,
                          target.authority() + ": " + failure.description(),
                          Fixes.of(failure, acquirer)));
                })
            .block());
  }

  private void probeAccounts(Acquirer acquirer, Consumer<Check> report) {
    Map<Account, String> merchants = new LinkedHashMap<>();
    settings
        .merchants()
        .declared()
        .forEach(
            declared ->
                declared.merchant().routes().stream()
                    .map(Route::account)
                    .filter(account -> account.acquirer().name().equals(acquirer.name()))
                    .forEach(account -> merchants.putIfAbsent(account, declared.merchant().id())));
    if (merchants.isEmpty()) {
      report.accept(
          Check.skipped("credentials", "no declared merchant has a route to " + acquirer.name()));
      return;
    }
    AtomicReference<@Nullable Duration> skew = new AtomicReference<>();
    merchants.forEach((account, merchant) -> report.accept(probe(merchant, account, skew)));
    acquirer
        .adapter()
        .webhookRegistry()
        .ifPresent(
            registry ->
                merchants.forEach(
                    (account, merchant) ->
                        report.accept(webhooks.check(merchant, account, registry))));
    report.accept(judgeClock(acquirer.name(), skew.get()));
  }

  private void readBack(Acquirer acquirer, ReadBack readBack, Consumer<Check> report) {
    settings
        .merchants()
        .declared()
        .forEach(
            declared ->
                declared.merchant().routes().stream()
                    .map(Route::account)
                    .filter(account -> account.acquirer().name().equals(acquirer.name()))
                    .distinct()
                    .forEach(
                        account -> report.accept(readBack.check(declared.merchant(), account))));
  }

  private Exchange probeReadingClock(Account account, AtomicReference<@Nullable Duration> skew) {
    Exchange probe =
        account.acquirer().adapter().probe(new Caller(account.credentials(), clock.instant()));
    if (!(probe instanceof Exchange.Direct first)) {
      return probe;
    }
    return new Exchange.Direct(
        first.call(),
        reply -> {
          reply.header("Date").flatMap(this::skewFrom).ifPresent(skew::set);
          return first.next().apply(reply);
        });
  }

  private Check probe(String merchant, Account account, AtomicReference<@Nullable Duration> skew) {
    Outcome outcome =
        requireNonNull(
                egress
                    .run(
                        new OutboundCall(merchant, null, "doctor", account, null),
                        () -> probeReadingClock(account, skew))
                    .block())
            .outcome();
    String who = merchant + " at " + account.acquirer().name();
    if (outcome instanceof Outcome.Approved) {
      return Check.ok("credentials", who + ": accepted");
    }
    String reason =
        outcome instanceof Outcome.NotSent notSent
            ? notSent.reason()
            : outcome instanceof Outcome.Unknown unknown
                ? unknown.reason()
                : "the probe was " + outcome.label();
    return Check.failed(
        "credentials", who + ": " + reason, Fixes.of(outcome, merchant, account.acquirer()));
  }

  private Optional<Duration> skewFrom(String date) {
    try {
      return Optional.of(
          Duration.between(
              ZonedDateTime.parse(date, DateTimeFormatter.RFC_1123_DATE_TIME).toInstant(),
              clock.instant()));
    } catch (DateTimeParseException unreadable) {
      return Optional.empty();
    }
  }

  private static Check judgeClock(String acquirer, @Nullable Duration skew) {
    if (skew == null) {
      return Check.skipped("clock", "no reply from " + acquirer + " told the time");
    }
    if (skew.abs().compareTo(NOTABLE_SKEW) < 0) {
      return Check.ok("clock", "within " + NOTABLE_SKEW.toSeconds() + " s of " + acquirer);
    }
    String detail =
        "this machine is "
            + skew.abs().toSeconds()
            + " s "
            + (skew.isNegative() ? "behind " : "ahead of ")
            + acquirer;
    String fix = "synchronise the clock with NTP; signatures, webhooks and leases depend on it";
    return skew.abs().compareTo(HARMFUL_SKEW) < 0
        ? Check.warning("clock", detail, fix)
        : Check.failed("clock", detail, fix);
  }
}
