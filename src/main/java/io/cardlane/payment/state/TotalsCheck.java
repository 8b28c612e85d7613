package io.cardlane.payment.state;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** When the acquirer's totals are next to be read, and whether money waits for them. */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public final class TotalsCheck {
  /** After this many failed readings, money moves without one. */
  private static final int TRIES = 3;

  private @Nullable Schedule schedule;
  private boolean requested;
  private int triesToWaitFor;
  private @Nullable Instant endedAt;

  public @Nullable Instant dueAt() {
    return schedule == null ? null : schedule.dueAt();
  }

  public boolean isRequired() {
    return triesToWaitFor > 0;
  }

  public boolean endedSince(Instant time) {
    return endedAt != null && !endedAt.isBefore(time);
  }

  /** Asks for a reading that holds nothing up. */
  public void request(Moment moment) {
    if (!requested) {
      requested = true;
      schedule = new Schedule(moment.now(), moment.nextLookUp(endedAt));
    }
  }

  /** Asks for a reading before any more money moves. */
  public void require(Moment moment) {
    if (!isRequired()) {
      triesToWaitFor = TRIES;
      schedule = new Schedule(moment.now(), moment.now());
    }
  }

  /** Claims the reading: other nodes leave it alone until the lease ends. */
  public void start(Moment moment) {
    requested = false;
    schedule = requireNonNull(schedule).at(moment.leaseEnd());
  }

  /** The payment changed meanwhile, so the reading is made again. */
  public void discard(Moment moment) {
    schedule = new Schedule(moment.now(), moment.now());
  }

  public void succeed(Moment moment) {
    triesToWaitFor = 0;
    endedAt = moment.now();
    if (!requested) {
      schedule = null;
    }
  }

  public void fail(Moment moment) {
    if (isRequired() && --triesToWaitFor == 0) {
      endedAt = moment.now();
    }
    if (schedule != null) {
      schedule =
          schedule.isOlderThanADay(moment) && !isRequired() ? null : schedule.postponed(moment);
    }
  }
}
