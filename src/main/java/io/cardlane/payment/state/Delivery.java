package io.cardlane.payment.state;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whether an answer has reached the Gateway. It is saved before the answer is written and again
 * after, so a crash in between leaves it in doubt.
 */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public final class Delivery {
  /** An open request that is writing the answer, and by when it will have said how that went. */
  record Writer(long request, Instant until) {}

  private List<Writer> writers = new ArrayList<>();
  private boolean reported;

  /** Whether the answer was written to an open connection. */
  public boolean isReported() {
    return reported;
  }

  public boolean mayBeReported() {
    return reported || !writers.isEmpty();
  }

  public boolean isInDoubt() {
    return !writers.isEmpty();
  }

  /** Until when a request may still say that it wrote the answer; null if none can. */
  public @Nullable Instant writingUntil() {
    return writers.stream().map(Writer::until).max(Comparator.naturalOrder()).orElse(null);
  }

  public boolean isBeingWritten(Instant now) {
    return writers.stream().anyMatch(writer -> writer.until().isAfter(now));
  }

  public void begin(long request, Instant until) {
    if (!reported && !isWrittenBy(request)) {
      writers.add(new Writer(request, until));
    }
  }

  public void end(long request, boolean written) {
    if (written && isWrittenBy(request)) {
      markReported();
    }
    writers.removeIf(writer -> writer.request() == request);
  }

  public void markReported() {
    reported = true;
    writers.clear();
  }

  private boolean isWrittenBy(long request) {
    return writers.stream().anyMatch(writer -> writer.request() == request);
  }
}
