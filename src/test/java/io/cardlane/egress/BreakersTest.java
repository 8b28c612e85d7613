package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Exchange;
import io.cardlane.model.Alert;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.micrometer.core.instrument.Gauge;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

class BreakersTest extends EgressRig {
  @BeforeEach
  void smallWindow() {
    breaker = new EgressSettings.Breaker(4, 50, Duration.ofMinutes(5));
  }

  @Test
  void anOpenSecureLaneAnswersAtOnceAndStopsNeitherRefundsNorOtherAcquirers() {
    gateway.on("/pay/hidden/proxy", Peer.json(502, ""));
    for (int i = 0; i < 4; i++) {
      assertUnknown(run(charge()), "HTTP 502");
    }

    assertNotSent(
        start(account, charge()).toFuture().getNow(null).outcome(), UNAVAILABLE, "breaker");

    assertThat(gateway.seen).hasSize(4);
    assertThat(alerts).containsExactly(Alert.BREAKER_OPEN);
    assertThat(egress().state().breakers())
        .contains(new EgressState.BreakerState("bank", Lane.SECURE, "open", 100, 0));
    assertThat(
            meters
                .get("cardlane.egress.breaker.open")
                .tags("acquirer", "bank", "lane", "secure")
                .gauge()
                .value())
        .isOne();
    assertApproved(run(refund()));
    assertUnknown(run(account("other", null, "key"), charge()), "HTTP 502");
  }

  @Test
  void theGaugeFallsOnALaneThatHasGoneQuietAndRisesWithTheNextFailure() {
    AtomicReference<Instant> now = new AtomicReference<>(Instant.EPOCH);
    clock = ((InstantSource) now::get).withZone(ZoneOffset.UTC);
    acquirer.on("/v1/refunds", Peer.json(502, ""));
    for (int i = 0; i < 4; i++) {
      run(refund());
    }
    Gauge open = meters.get("cardlane.egress.breaker.open").tag("lane", "direct").gauge();
    registries.breakers().circuitBreaker("cardlane-bank-direct").transitionToHalfOpenState();
    assertThat(open.value()).isOne();

    now.set(Instant.EPOCH.plusSeconds(60));
    assertThat(open.value()).isZero();

    run(refund());
    assertThat(open.value()).isOne();
  }

  @Test
  void declinesRefusalsBadCredentialsAndUncertainLookUpsAreNoFailures() {
    acquirer.on("/v1/declined", Peer.json(402, "{}"));
    acquirer.on("/v1/forbidden", Peer.json(403, "{}"));
    acquirer.on("/v1/charges/7", Peer.json(409, "{}"));
    for (Exchange exchange :
        List.of(
            command(api("/v1/declined")),
            command(api("/v1/forbidden")),
            command(api("/off-the-list")),
            lookUp())) {
      for (int i = 0; i < 4; i++) {
        assertThat(run(exchange)).isNotInstanceOf(Outcome.Approved.class);
      }
    }

    assertThat(egress().state().breakers())
        .allMatch(lane -> lane.isClosed() && lane.failureRate() == 0);
  }

  @Test
  void lostRepliesServerErrorsUnknownCommandsAndTryLaterAreFailures() {
    breaker = new EgressSettings.Breaker(4, 100, Duration.ofMinutes(5));
    acquirer.on("/v1/lost", Peer.hangUp());
    acquirer.on("/v1/charges/7", Peer.json(500, ""));
    acquirer.on("/v1/odd", Peer.json(409, ""));
    acquirer.on("/v1/busy", Peer.json(429, ""));

    List.of(command(api("/v1/lost")), lookUp(), command(api("/v1/odd")), command(api("/v1/busy")))
        .forEach(this::run);

    assertNotSent(run(refund()), UNAVAILABLE, "breaker");
  }

  @Test
  void itClosesAgainByItselfEvenAsCallsFromBeforeItOpenedFail() {
    breaker = new EgressSettings.Breaker(4, 50, Duration.ofMillis(100));
    Sinks.Empty<Void> late = Sinks.empty();
    acquirer.on("/v1/slow", Peer.after(late.asMono(), Peer.json(500, "")));
    acquirer.on("/v1/down", Peer.json(500, ""));
    var stragglers =
        Flux.range(0, 3)
            .flatMap(i -> start(account, command(api("/v1/slow"))))
            .collectList()
            .toFuture();
    for (int i = 0; i < 4; i++) {
      run(command(api("/v1/down")));
    }
    eventually(() -> assertThat(directLane().state()).isEqualTo("half-open"));

    late.tryEmitEmpty();
    stragglers.join();
    for (int i = 0; i < 3; i++) {
      assertApproved(run(refund()));
    }

    assertThat(directLane().state()).isEqualTo("closed");
    assertThat(alerts).containsExactly(Alert.BREAKER_OPEN);
  }

  @Test
  void aFullBulkheadHoldsBackOnlyItsOwnAcquirerAndACancelFreesItsPlace() {
    bulkhead = 2;
    acquirer.on("/v1/slow", Peer.hang());
    Disposable waiting =
        Flux.range(0, 2).flatMap(i -> start(account, command(api("/v1/slow")))).subscribe();

    assertNotSent(run(refund()), UNAVAILABLE, "too many calls");
    assertApproved(run(account("other", null, "key"), refund()));
    waiting.dispose();
    assertApproved(run(refund()));
  }

  @Test
  void thePoolQueuesNothingBehindCallsThatHang() {
    int calls = 600; // Reactor Netty's own pools stop at 500.
    Peer plain = peer(null);
    String url = "http://127.0.0.1:" + plain.port() + "/slow";
    add(allow("plain", Lane.DIRECT, url));
    Sinks.Empty<Void> release = Sinks.empty();
    plain.on("/slow", Peer.after(release.asMono(), Peer.json(200, "{}")));
    List<CompletableFuture<Egress.Result>> results = new ArrayList<>();

    // In batches, so that the test server's listen queue never overflows.
    while (results.size() < calls) {
      IntStream.range(0, 100).forEach(i -> results.add(start(account, command(url)).toFuture()));
      eventually(() -> assertThat(plain.seen.size()).isEqualTo(results.size()));
    }

    assertThat(directLane().inFlight()).isEqualTo(calls);
    release.tryEmitEmpty();
    results.forEach(result -> assertApproved(result.join().outcome()));
  }

  private EgressState.BreakerState directLane() {
    return egress().state().breakers().stream()
        .filter(lane -> lane.lane() == Lane.DIRECT)
        .findFirst()
        .orElseThrow();
  }
}
