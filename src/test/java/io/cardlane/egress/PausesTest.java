package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Reply;
import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PausesTest extends EgressRig {
  private volatile Instant now = Instant.parse("2026-03-02T10:00:00Z");

  @BeforeEach
  void stopTheClock() {
    clock = ((InstantSource) () -> now).withZone(ZoneOffset.UTC);
  }

  @Test
  void noCallOfThatAccountAndLaneLeavesUntilThePauseIsOver() {
    acquirer.on("/v1/refunds", later(429, "30"));
    assertNotSent(run(refund()), UNAVAILABLE, "HTTP 429");
    now = now.plusSeconds(29);

    assertNotSent(run(refund()), UNAVAILABLE, "bank has asked for a pause");
    assertNotSent(run(lookUp()), UNAVAILABLE, "bank has asked for a pause");

    assertThat(acquirer.seen).hasSize(1);
    assertThat(egress().pauseLeft(account)).hasSeconds(1);
    assertApproved(run(charge()));
    assertApproved(run(account("bank", null, "another store's"), lookUp()));
    assertApproved(run(account("other", null, "secret"), lookUp()));
    now = now.plusSeconds(1);
    assertApproved(run(lookUp()));
  }

  @Test
  void a503StaysUnknownAndOnlyTheCallsAfterItAreNotSent() {
    gateway.on("/pay/hidden/proxy", later(503, "30"));

    assertUnknown(run(charge()), "HTTP 503");
    assertNotSent(run(charge()), UNAVAILABLE, "pause");

    assertThat(gateway.seen).hasSize(1);
  }

  @Test
  void callsThatAreHeldBackDoNotOpenTheBreakerThatOtherStoresShare() {
    breaker = new EgressSettings.Breaker(4, 50, Duration.ofMinutes(5));
    acquirer.on("/v1/refunds", later(429, "30"));
    for (int i = 0; i < 8; i++) {
      run(refund());
    }

    assertApproved(run(account("bank", null, "another store's"), lookUp()));
  }

  @Test
  void theGatewayIsLeftAloneForAsLongAsItAsks() {
    gateway.on("/pay/hidden/callback", later(503, "30"));
    callBack("store");

    assertNotSent(callBack("store"), UNAVAILABLE, "the Gateway has asked for a pause");
    assertUnknown(callBack("another"), "HTTP 503");
    now = now.plusSeconds(30);
    assertUnknown(callBack("store"), "HTTP 503");
  }

  @Test
  void aTokenEndpointIsNotAskedAgainBeforeItsPauseIsOver() {
    account = account("bank", api("/v1/token"), "secret");
    acquirer.on("/v1/token", later(429, "2"));
    long start = System.nanoTime();

    eventually(
        () -> {
          assertNotSent(run(refund()), UNAVAILABLE, "no token");
          assertThat(acquirer.at("/v1/token")).hasSizeGreaterThan(1);
        });

    assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThan(Duration.ofSeconds(2));
  }

  @Test
  void theHeaderIsSecondsOrADateAndCountsForFiveMinutesAtMost() {
    Map.of(
            " 7 ",
            7,
            "0",
            0,
            "-5",
            0,
            "soon",
            0,
            "",
            0,
            "9".repeat(30),
            300,
            "Mon, 02 Mar 2026 10:00:45 GMT",
            45,
            "Mon, 02 Mar 2026 09:59:00 GMT",
            0,
            "Tue, 03 Mar 2026 10:00:00 GMT",
            300)
        .forEach(
            (header, seconds) ->
                assertThat(asked(429, Map.of("Retry-After", header)))
                    .as(header)
                    .hasSeconds(seconds));
    Map<String, String> hoursBehind =
        Map.of(
            "Retry-After", "Mon, 02 Mar 2026 07:00:20 GMT",
            "Date", "Mon, 02 Mar 2026 07:00:00 GMT");
    assertThat(asked(503, hoursBehind)).hasSeconds(20);
    assertThat(asked(202, Map.of("Retry-After", "7"))).isZero();
    assertThat(asked(429, Map.of())).isZero();
  }

  private Duration asked(int status, Map<String, String> headers) {
    return Pauses.askedBy(new Reply(status, headers::get, new byte[0]), clock);
  }

  private Outcome callBack(String merchant) {
    return egress()
        .callBack(merchant, "P1", new Secret(vtex("/pay/hidden/callback")), new byte[] {'1'}, false)
        .block(PATIENCE)
        .outcome();
  }

  private static Peer.Answer later(int status, String retryAfter) {
    return (call, response) -> response.status(status).header("retry-after", retryAfter).send();
  }
}
