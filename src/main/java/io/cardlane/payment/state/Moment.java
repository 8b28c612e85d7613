package io.cardlane.payment.state;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The ledger's time, with the settings that waits are made from.
 *
 * @param interval the shortest pause between retries
 * @param lease how long other nodes leave a call to the node that is making it
 */
public record Moment(Instant now, Duration interval, Duration lease) {
  private static final Duration LONGEST_PAUSE = Duration.ofHours(1);

  /** Keeps a flood of hints from becoming a flood of look-ups. */
  private static final Duration LOOK_UP_GAP = Duration.ofSeconds(1);

  public Instant leaseEnd() {
    return now.plus(lease);
  }

  public Instant soon() {
    return now.plus(interval);
  }

  /** Each retry waits half the time since the first failure. */
  public Instant nextTry(Instant firstFailure) {
    Instant halfAgain = now.plus(Duration.between(firstFailure, now).dividedBy(2));
    return later(soon(), earlier(now.plus(LONGEST_PAUSE), halfAgain));
  }

  /** The earliest time for a look-up that someone has asked for. */
  Instant nextLookUp(@Nullable Instant last) {
    return last == null ? now : later(now, last.plus(LOOK_UP_GAP));
  }

  public static Instant later(Instant one, @Nullable Instant other) {
    return other != null && other.isAfter(one) ? other : one;
  }

  public static Instant earlier(Instant one, @Nullable Instant other) {
    return other != null && other.isBefore(one) ? other : one;
  }
}
