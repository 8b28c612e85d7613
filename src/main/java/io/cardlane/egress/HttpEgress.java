package io.cardlane.egress;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Exchange;
import io.cardlane.allowlist.Policy;
import io.cardlane.audit.Audit;
import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** The way out, over Reactor Netty. Building one opens no connection. */
public final class HttpEgress implements Egress, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HttpEgress.class);

  private final EgressSettings settings;
  private final Alerts alerts;
  private final Clock clock;
  private final CallMetrics metrics;
  private final Connections connections;
  private final Gate gate;
  private final TokenCache tokens;
  private final Map<String, Lanes> acquirers = new ConcurrentHashMap<>();

  private record Lanes(Guard secure, Guard direct) implements Function<Lane, Guard> {
    @Override
    public Guard apply(Lane lane) {
      return lane == Lane.SECURE ? secure : direct;
    }
  }

  /**
   * @param policy asked for every call, so that a reloaded allowlist applies at once
   * @throws io.cardlane.certs.CertificateFileException if a trust file or a client certificate
   *     cannot be used
   */
  public HttpEgress(
      EgressSettings settings,
      Supplier<Policy> policy,
      Audit audit,
      Alerts alerts,
      MeterRegistry meters,
      Clock clock) {
    this(settings, policy, audit, alerts, meters, clock, Network.system());
  }

  HttpEgress(
      EgressSettings settings,
      Supplier<Policy> policy,
      Audit audit,
      Alerts alerts,
      MeterRegistry meters,
      Clock clock,
      Network network) {
    this.settings = settings;
    this.alerts = alerts;
    this.clock = clock;
    this.metrics = new CallMetrics(meters);
    this.connections = new Connections(settings, network, alerts);
    this.gate = new Gate(policy, connections, audit, alerts, metrics);
    this.tokens = new TokenCache(gate, settings, alerts);
  }

  /** Fetches a declared account's OAuth token in the background, now and ahead of each expiry. */
  public void keepTokenFresh(String merchant, Account account) {
    lanes(account.acquirer().name());
    tokens.declare(merchant, account);
  }

  public EgressState state() {
    List<EgressState.Breaker> breakers =
        new TreeMap<>(acquirers)
            .values().stream()
                .flatMap(lanes -> Stream.of(lanes.secure().state(), lanes.direct().state()))
                .toList();
    return new EgressState(breakers, tokens.state(clock.instant()));
  }

  @Override
  public Mono<Result> run(Errand errand, Exchange exchange) {
    return run(errand, exchange, null);
  }

  @Override
  public Prepared prepare(Errand errand, Exchange exchange) {
    Request first = Conversation.firstMoneyCall(exchange, errand.proxy());
    Clearance cleared = first == null ? null : gate.clear(first);
    if (cleared == null || cleared.refusal() != null) {
      return new Prepared(List.of(), run(errand, exchange, null));
    }
    return new Prepared(
        cleared.records(errand.merchant(), errand.paymentId(), null, null),
        run(errand, exchange, cleared));
  }

  @Override
  public Mono<Result> callBack(
      String merchant, String paymentId, Secret url, byte[] json, boolean withCredentials) {
    return Mono.defer(
        () -> {
          Trip trip = new Trip(merchant, paymentId, null, settings.callBudget());
          return Mono.fromSupplier(
                  () -> Requests.callback(url, json, withCredentials ? settings.gateway() : null))
              .flatMap(request -> gate.send(trip, request))
              .<Outcome>map(
                  reply ->
                      reply.isSuccess()
                          ? new Outcome.Approved(Receipt.NONE)
                          : new Outcome.Unknown("the Gateway answered HTTP " + reply.status()))
              .onErrorResume(
                  CallFailure.class,
                  failure -> Mono.just(failure.outcome(failure.kind() == CallFailure.Kind.LOST)))
              .map(
                  outcome -> {
                    metrics.ended("none", Lane.CALLBACK, "callback", outcome, trip.elapsedNanos());
                    return trip.end(outcome);
                  });
        });
  }

  @Override
  public Optional<String> objection(Lane lane, Secret url) {
    Ruling ruling = gate.rule(lane, "POST", url.reveal());
    return ruling.allowed() ? Optional.empty() : Optional.of(ruling.decision().reason());
  }

  @Override
  public void recordRefusal(String merchant, String paymentId, Lane lane, Secret url) {
    Ruling ruling = gate.rule(lane, "POST", url.reveal());
    // The allowlist allows some URLs that payment rules refuse, such as another payment's callback.
    gate.refuse(
        merchant,
        paymentId,
        ruling.allowed() ? ruling.overturned("the URL does not belong to this payment") : ruling);
  }

  @Override
  public void close() {
    tokens.close();
    connections.close();
  }

  private Mono<Result> run(Errand errand, Exchange exchange, @Nullable Clearance recorded) {
    if (exchange instanceof Exchange.Done done) {
      return Mono.just(new Result(done.outcome(), List.of()));
    }
    return Mono.defer(
        () -> {
          Trip trip =
              new Trip(
                  errand.merchant(),
                  errand.paymentId(),
                  errand.account().acquirer().name(),
                  settings.callBudget());
          trip.bring(recorded);
          return converse(errand, exchange, trip)
              .map(outcome -> end(errand, Conversation.laneOf(exchange), trip, outcome));
        });
  }

  private Result end(Errand errand, Lane lane, Trip trip, Outcome outcome) {
    String acquirer = errand.account().acquirer().name();
    metrics.ended(acquirer, lane, errand.operation(), outcome, trip.elapsedNanos());
    gate.closeUnused(
        trip.takeRecorded(),
        outcome instanceof Outcome.NotSent notSent ? notSent.reason() : outcome.label());
    // With no payment it is a probe, and a stranger's wrong password is no cause for alarm.
    if (errand.paymentId() != null
        && outcome instanceof Outcome.NotSent notSent
        && notSent.cause() == Outcome.Cause.CREDENTIALS) {
      alerts.raise(
          Alert.CREDENTIALS_REJECTED,
          acquirer
              + " rejects the credentials of merchant "
              + errand.merchant()
              + ": "
              + notSent.reason());
    }
    return trip.end(outcome);
  }

  private Mono<Outcome> converse(Errand errand, Exchange exchange, Trip trip) {
    Acquirer acquirer = errand.account().acquirer();
    return Mono.defer(
            () ->
                new Conversation(
                        gate,
                        lanes(acquirer.name()),
                        tokens.find(errand.merchant(), errand.account()),
                        errand.proxy(),
                        trip)
                    .run(exchange))
        .onErrorResume(
            fault -> {
              // The message may quote a reply, and a reply may hold a card number.
              trip.tag(LOG.atError())
                  .log(
                      "The adapter of {} failed with {} at {}",
                      acquirer.name(),
                      fault.getClass().getName(),
                      Stream.of(fault.getStackTrace()).limit(5).toList());
              return Mono.just(
                  new Outcome.Unknown(
                      "the adapter failed with " + fault.getClass().getSimpleName()));
            });
  }

  private Lanes lanes(String acquirer) {
    Lanes lanes = acquirers.get(acquirer);
    return lanes != null
        ? lanes
        : acquirers.computeIfAbsent(
            acquirer, name -> new Lanes(guard(name, Lane.SECURE), guard(name, Lane.DIRECT)));
  }

  private Guard guard(String acquirer, Lane lane) {
    Guard guard = new Guard(acquirer, lane, settings, alerts);
    metrics.watch(acquirer, lane, guard);
    return guard;
  }
}
