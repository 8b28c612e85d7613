package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.payment.ModelAcquirer.Style;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** An acquirer that wants time between two refunds. A request waits a little under 4 s here. */
class RefundGapTest extends Scenario {
  @Test
  void aSecondRefundWaitsOutTheGapAndTheFirstDoesNotWaitForTheCapture() {
    world.first.refundGap = Duration.ofSeconds(5);
    settled();
    assertThat(word(refund("r1", "10"))).isEqualTo("10");

    assertThat(word(refund("r2", "20"))).isEqualTo("operation-in-progress");
    assertThat(books()).isEqualTo("0/100/10");

    assertThat(word(refund("r2", "20"))).isEqualTo("20");
    assertThat(books()).isEqualTo("0/100/30");
  }

  @Test
  void aRefusedRefundStartsTheGapToo() {
    world.first.refundGap = Duration.ofSeconds(5);
    settled();
    world.first.script.add(DECLINE);
    refund("r1", "10");

    assertThat(word(refund("r2", "20"))).isEqualTo("operation-in-progress");
    assertThat(world.first.count("refund")).isOne();
  }

  @Test
  void aRefundThatNeverLeftStartsNoGap() {
    world.first.refundGap = Duration.ofSeconds(60);
    settled();
    world.first.script.add(REFUSED);
    assertThat(word(refund("r1", "10"))).isEqualTo("acquirer-unavailable");

    assertThat(word(refund("r1", "10"))).isEqualTo("10");
  }

  @Test
  void cardlanesOwnRefundWaitsThoughTheGatewayAsksAndLeavesByItselfAfterwards() {
    use(Style.PUSH);
    world.first.refundGap = Duration.ofSeconds(60);
    paidPix();
    settle("s", "40");
    refund("r", "10");

    assertThat(word(cancel(null))).isEqualTo("awaiting-acquirer");
    pass(50);
    assertThat(books()).isEqualTo("0/100/10");

    pass(10);
    assertThat(books()).isEqualTo("0/100/70");
  }

  @Test
  void withNoGapRefundsFollowAtOnce() {
    settled();
    refund("r1", "10");
    var before = world.network.clock.instant();

    assertThat(word(refund("r2", "20"))).isEqualTo("20");
    assertThat(world.network.clock.instant()).isBefore(before.plusSeconds(1));
  }
}
