package io.cardlane.payment.state;

import java.time.Duration;
import java.time.Instant;

/** Work that is tried again and again, ever more slowly. */
public record Schedule(Instant since, Instant dueAt) {
  /** How long a send that was proved absent is still looked for. */
  private static final Duration WATCH = Duration.ofDays(1);

  public static Schedule begin(Moment moment) {
    return new Schedule(moment.now(), moment.soon());
  }

  public Schedule at(Instant time) {
    return new Schedule(since, time);
  }

  public Schedule postponed(Moment moment) {
    return at(moment.nextTry(since));
  }

  public Schedule hurried(Moment moment) {
    return at(Moment.earlier(dueAt, moment.soon()));
  }

  public boolean isOlderThanADay(Moment moment) {
    return moment.now().isAfter(since.plus(WATCH));
  }
}
