package io.cardlane.egress;

import java.time.Duration;

/** A moment as {@link System#nanoTime} counts, so that no change of the wall clock moves it. */
record Deadline(long nanoTime) {
  static Deadline after(Duration time) {
    return new Deadline(System.nanoTime() + time.toNanos());
  }

  /** This deadline, or the given time from now if that is sooner. */
  Deadline atMost(Duration time) {
    if (time.compareTo(remaining()) >= 0) {
      return this;
    }
    return after(time.isNegative() ? Duration.ZERO : time);
  }

  boolean hasPassed() {
    return System.nanoTime() - nanoTime >= 0;
  }

  Duration remaining() {
    return Duration.ofNanos(Math.max(0, nanoTime - System.nanoTime()));
  }
}
