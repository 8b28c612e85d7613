package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.payment.state.Delivery;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two requests write the same answer at once. */
class DeliveryTest {
  private static final Instant SOON = Instant.EPOCH.plusSeconds(5);
  private static final Instant LATER = SOON.plusSeconds(5);

  private final Delivery delivery = new Delivery();

  @BeforeEach
  void bothBegin() {
    delivery.begin(1, SOON);
    delivery.begin(2, LATER);
  }

  @Test
  void oneHangUpLeavesTheOtherInDoubt() {
    delivery.end(1, false);

    assertThat(delivery.isInDoubt()).isTrue();
    assertThat(delivery.writingUntil()).isEqualTo(LATER);
  }

  @Test
  void twoHangUpsMeanThatNobodyWasTold() {
    delivery.end(1, false);
    delivery.end(2, false);

    assertThat(delivery.mayBeReported()).isFalse();
  }

  @Test
  void oneWrittenAnswerEndsTheDoubtForGood() {
    delivery.end(1, true);
    delivery.begin(3, LATER);

    assertThat(delivery.isReported()).isTrue();
    assertThat(delivery.isInDoubt()).isFalse();
  }

  @Test
  void aRequestThatWroteAnotherAnswerReportsNothing() {
    delivery.end(3, true);

    assertThat(delivery.isReported()).isFalse();
  }

  @Test
  void theAnswerIsBeingWrittenUntilTheLastOnesTimeIsUp() {
    assertThat(delivery.isBeingWritten(SOON)).isTrue();
    assertThat(delivery.isBeingWritten(LATER)).isFalse();
  }
}
