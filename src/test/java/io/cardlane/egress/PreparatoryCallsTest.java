package io.cardlane.egress;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.model.Outcome;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

/** Calls that lead up to the one with the amount, such as a call for a card's token. */
class PreparatoryCallsTest extends EgressRig {
  @Test
  void oneThatCannotBeRecordedDoesNotLeave() {
    disk = Mono.error(new IllegalStateException("the disk is full"));

    assertNotSent(run(token()), Outcome.Cause.UNAVAILABLE, "audit log");
    assertNotSent(run(direct(false)), Outcome.Cause.UNAVAILABLE, "audit log");
    assertThat(gateway.seen).isEmpty();
    assertThat(acquirer.seen).isEmpty();
  }

  @Test
  void itsRecordIsSavedWithTheCallersOwnWrite() {
    assertThat(egress().prepare(callAs(account), this::token).records()).isNotEmpty();
  }

  @Test
  void aLostTokenIsNotSentAndALostPaymentAfterItIsUnknown() {
    acquirer.on("/v1/refunds", Peer.hangUp());
    assertThat(run(token())).isInstanceOf(Outcome.Unknown.class);

    gateway.on("/pay/hidden/proxy", Peer.hangUp());
    assertThat(run(token())).isInstanceOf(Outcome.NotSent.class);
    assertThat(acquirer.seen).hasSize(1);
  }

  @Test
  void theCallWithTheAmountMustStillLeaveInTime() {
    Outcome outcome = null;
    for (Duration within = Duration.ofMillis(100);
        acquirer.seen.isEmpty();
        within = within.multipliedBy(2)) {
      assertThat(within).isLessThan(PATIENCE);
      acquirer.on("/v1/first", Peer.after(Mono.delay(within), Peer.json(200, "{}")));
      outcome =
          egress()
              .prepare(callAs(account), () -> direct(true))
              .send(within)
              .block(PATIENCE)
              .outcome();
    }

    assertUnknown(outcome, "time had passed");
    assertThat(acquirer.at("/v1/refunds")).isEmpty();
  }

  private Exchange token() {
    return new Exchange.Secure(chargeCall().preparatory(), reply -> refund());
  }

  private Exchange direct(boolean movesMoney) {
    return new Exchange.Direct(
        new DirectCall("POST", api("/v1/first"), Map.of(), null, movesMoney, true),
        reply -> refund());
  }
}
