package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** Random histories of one payment, through the real rules, against a model of the books. */
class PaymentModelTest {
  private static final int HISTORIES = 1000;

  @Test
  void moneyThatDiffersHasAnAlertInEverySeededHistory() {
    Set<String> seen = new HashSet<>();
    for (long seed = 1; seed <= HISTORIES; seed++) {
      ModelWorld world = new History(seed).play().world;
      world.view().timeline().forEach(entry -> seen.add(entry.step() + " " + entry.outcome()));
    }

    assertThat(seen)
        .as("what the histories reached")
        .contains(
            "recover absent",
            "recover unknown",
            "reverse approved",
            "void approved",
            "callback delivered",
            "cancel partial",
            "books capture",
            "books refund",
            "alert amount-differs",
            "alert late-failure",
            "alert manual-refund-needed",
            "alert refund-ambiguous",
            "alert request-ambiguous");
  }

  /** One in tens of thousands of histories has two equal cancels open as the rest is cancelled. */
  @Test
  void twoOpenCancelsDoNotWakeEachOtherWithoutEnd() {
    assertThatNoException().isThrownBy(() -> new History(1214050257313804486L).play());
  }

  @Test
  void aSeedAlwaysGivesTheSameHistory() {
    for (long seed = 1; seed <= 20; seed++) {
      assertThat(new History(seed).play().world.view())
          .isEqualTo(new History(seed).play().world.view());
    }
  }

  @Test
  void theModelFailsWhenTheWriteBeforeTheSendIsRemoved() {
    assertThat(
            LongStream.range(0, HISTORIES)
                .anyMatch(seed -> centsGoWrong(seed, world -> world.disk.skipsIntents = true)))
        .isTrue();
  }

  @Test
  void theModelFailsWhenLookUpsFindNothingAndAreBelieved() {
    assertThat(
            LongStream.range(0, HISTORIES)
                .anyMatch(seed -> centsGoWrong(seed, world -> world.first.blind = true)))
        .isTrue();
  }

  private static boolean centsGoWrong(long seed, Consumer<ModelWorld> fault) {
    History history = new History(seed);
    fault.accept(history.world);
    try {
      history.play();
      return false;
    } catch (AssertionError caught) {
      return caught.getCause().getMessage().contains("cents");
    }
  }
}
