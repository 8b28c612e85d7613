package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** No request that moves money leaves after its time, whatever it was waiting for. */
class SendDeadlineTest extends EgressRig {
  private static final String TOKEN = "{\"access_token\":\"t\"}";

  private final CompletableFuture<Void> waitEnds = new CompletableFuture<>();

  @BeforeEach
  void outlastTheTest() {
    budget = PATIENCE.multipliedBy(10);
  }

  @Test
  void waitingForAToken() {
    account = account("bank", api("/v1/token"), "secret");
    acquirer.on("/v1/token", late(Peer.json(200, TOKEN)));

    expireUntil(() -> !acquirer.at("/v1/token").isEmpty(), this::sendRefund);

    assertRefundsAfterTheWait(0);
  }

  @Test
  void waitingForAConnection() {
    fence.open = waitEnds;

    expireUntil(() -> !fence.attempts.isEmpty(), this::sendRefund);

    assertRefundsAfterTheWait(0);
  }

  @Test
  void waitingForTls() {
    acquirer.reading = waitEnds;

    expireUntil(() -> acquirer.connections.get() > 0, this::sendRefund);

    assertRefundsAfterTheWait(0);
  }

  @Test
  void waitingForTheAuditLogAfterTheAllowlistChanged() {
    Sinks.Empty<Void> written = Sinks.empty();
    disk = written.asMono();
    waitEnds.thenRun(written::tryEmitEmpty);

    expireUntil(
        () -> audited.toString().contains("audit log cannot"),
        within -> {
          Egress.Prepared prepared = prepare(refund());
          add(allow("other", Lane.DIRECT, api("/v" + within.toMillis())));
          return prepared.send(within).block(PATIENCE).outcome();
        });

    assertRefundsAfterTheWait(0);
  }

  @Test
  void waitingToResendAfterA401() {
    account = account("bank", api("/v1/token"), "secret");
    acquirer.on("/v1/token", Peer.json(200, TOKEN));
    assertApproved(run(lookUp()));
    acquirer.on("/v1/token", late(Peer.json(200, TOKEN)));
    acquirer.on("/v1/refunds", Peer.json(401, "{}"));

    expireUntil(() -> !acquirer.at("/v1/refunds").isEmpty(), this::sendRefund);

    assertRefundsAfterTheWait(1);
  }

  @Test
  void a401ThatComesAfterTheTimeIsNotResent() {
    account = account("bank", api("/v1/token"), "secret");
    acquirer.on("/v1/token", Peer.json(200, TOKEN));

    expireUntil(
        () -> !acquirer.at("/v1/refunds").isEmpty(),
        within -> {
          acquirer.on("/v1/refunds", Peer.after(Mono.delay(within), Peer.json(401, "{}")));
          return sendRefund(within);
        });

    assertRefundsAfterTheWait(1);
  }

  @Test
  void waitingForAnEarlierStepThatMovesNoMoney() {
    expireUntil(
        () -> !acquirer.at("/v1/first").isEmpty(),
        within -> {
          acquirer.on("/v1/first", Peer.after(Mono.delay(within), Peer.json(200, "{}")));
          return send(
              new Exchange.Direct(DirectCall.query("GET", api("/v1/first")), reply -> refund()),
              within);
        });

    assertRefundsAfterTheWait(0);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, -1, Long.MIN_VALUE})
  void withNoTimeLeftNothingIsTried(long seconds) {
    account = account("bank", api("/v1/token"), "secret");

    assertNotSent(send(charge(), Duration.ofSeconds(seconds)), UNAVAILABLE, "time had passed");
    assertNotSent(send(lookUp(), Duration.ofSeconds(seconds)), UNAVAILABLE, "time had passed");

    assertThat(fence.attempts).isEmpty();
    assertEveryRecordIsClosedOnce();
  }

  @Test
  void aRequestThatLeftInTimeMayBeAnsweredAndFollowedUpLater() {
    Exchange twoCommands =
        new Exchange.Direct(DirectCall.command("POST", api("/v1/first")), reply -> refund());
    Outcome outcome = null;
    for (Duration within = Duration.ofMillis(100);
        acquirer.seen.isEmpty();
        within = within.multipliedBy(2)) {
      assertThat(within).isLessThan(PATIENCE);
      acquirer.on("/v1/first", Peer.after(Mono.delay(within), Peer.json(200, "{}")));
      outcome = send(twoCommands, within);
    }

    assertApproved(outcome);
    assertThat(acquirer.seen).map(Peer.Seen::uri).containsExactly("/v1/first", "/v1/refunds");
  }

  @Test
  void aCallerInAHurryOpensNoBreaker() {
    breaker = new EgressSettings.Breaker(2, 50, Duration.ofMinutes(5));
    fence.open = waitEnds;

    for (int i = 0; i < 4; i++) {
      assertThat(sendRefund(Duration.ofMillis(50))).isInstanceOf(Outcome.NotSent.class);
    }

    assertThat(egress().state().breakers())
        .allMatch(lane -> lane.isClosed() && lane.inFlight() == 0);
  }

  @Test
  void aCallThatIsCancelledWhileItWaitsForATokenClosesItsRecord() {
    account = account("bank", api("/v1/token"), "secret");
    acquirer.on("/v1/token", late(Peer.json(200, TOKEN)));

    prepare(refund()).send(PATIENCE).subscribe().dispose();

    assertRefundsAfterTheWait(0);
  }

  @Test
  void aPreparedCallIsBuiltOnceDecidedOnceAndSentOnce() {
    AtomicInteger asked = new AtomicInteger();
    SecureCall call = chargeCall();
    Egress.Prepared prepared =
        egress()
            .prepare(
                callAs(account),
                () -> {
                  asked.incrementAndGet();
                  return Exchange.send(call, EgressRig::read);
                });
    call.header("Added-Later", "yes");
    Mono<Egress.Result> sending = prepared.send(Duration.ofSeconds(Long.MAX_VALUE));

    assertApproved(sending.block(PATIENCE).outcome());
    assertUnknown(sending.block(PATIENCE).outcome(), "already sent");

    assertThat(asked).hasValue(1);
    assertThat(gateway.seen)
        .singleElement()
        .matches(seen -> seen.header("X-PROVIDER-Forward-Added-Later") == null);
    assertThat(audited)
        .containsExactly(
            new AuditEvent.Completed(prepared.records().get(0).callId(), "127.0.0.1", "HTTP 200"));
  }

  /** On a busy machine the time may run out before the wait under test begins, so it is doubled. */
  private static void expireUntil(BooleanSupplier waited, Function<Duration, Outcome> attempt) {
    for (Duration within = Duration.ofMillis(100);
        !waited.getAsBoolean();
        within = within.multipliedBy(2)) {
      assertThat(within).isLessThan(PATIENCE);
      assertThat(attempt.apply(within))
          .isInstanceOfSatisfying(
              Outcome.NotSent.class,
              notSent -> {
                assertThat(notSent.cause()).isEqualTo(UNAVAILABLE);
                assertThat(notSent.reason())
                    .containsAnyOf("timed out", "time had passed", "audit log");
              });
    }
  }

  /** A look-up that begins after the wait has ended gives a waiting refund its chance to leave. */
  private void assertRefundsAfterTheWait(int expected) {
    waitEnds.complete(null);
    assertApproved(run(lookUp()));
    assertApproved(run(lookUp()));
    assertThat(acquirer.at("/v1/refunds")).hasSize(expected);
    assertEveryRecordIsClosedOnce();
  }

  private void assertEveryRecordIsClosedOnce() {
    assertThat(audited)
        .filteredOn(AuditEvent.Completed.class::isInstance)
        .map(event -> ((AuditEvent.Completed) event).callId())
        .containsExactlyInAnyOrderElementsOf(
            decisions().stream()
                .filter(call -> call.result() == null)
                .map(AuditEvent.Call::callId)
                .distinct()
                .toList());
  }

  private Peer.Answer late(Peer.Answer answer) {
    return Peer.after(Mono.fromFuture(waitEnds, true), answer);
  }

  private Egress.Prepared prepare(Exchange exchange) {
    Egress.Prepared prepared = egress().prepare(callAs(account), () -> exchange);
    audited.addAll(prepared.records());
    return prepared;
  }

  private Outcome send(Exchange exchange, Duration within) {
    return prepare(exchange).send(within).block(PATIENCE).outcome();
  }

  private Outcome sendRefund(Duration within) {
    return send(refund(), within);
  }
}
