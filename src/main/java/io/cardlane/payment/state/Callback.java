package io.cardlane.payment.state;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The outbox for the final status. */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public final class Callback {
  /** The Gateway saves its state only after its Create has ended, and would lose a quicker call. */
  private static final Duration DELAY = Duration.ofSeconds(1);

  private @Nullable Instant at;
  private @Nullable Instant until;
  private @Nullable Instant createOpenUntil;
  private boolean failed;

  public @Nullable Instant dueAt() {
    return at == null
        ? null
        : Moment.later(at, createOpenUntil == null ? null : createOpenUntil.plus(DELAY));
  }

  /** Until when it is tried; null if it is not wanted. */
  public @Nullable Instant until() {
    return until;
  }

  /** Has it tried at least once, and again until the given time. */
  public void schedule(Instant now, Instant lastTry) {
    at = now.plus(DELAY);
    until = lastTry;
  }

  public boolean hasFailed() {
    return failed;
  }

  /** Claims the next try: other nodes leave it alone until the lease ends. */
  public void start(Moment moment) {
    at = moment.leaseEnd();
  }

  /** Records a failure. The time is null after the last try. */
  public void retryAt(@Nullable Instant time) {
    at = time;
    failed = true;
  }

  /** Keeps it back while the Create that is sending may be open; null once that has ended. */
  public void keepBackUntil(@Nullable Instant time) {
    createOpenUntil = time;
  }

  public void stop() {
    at = null;
    until = null;
    failed = false;
    createOpenUntil = null;
  }
}
