package io.cardlane.tools.demo.trial;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What the user asked for, as typed. Whatever is null is chosen to suit the acquirer. */
public record TrialRequest(
    @Nullable String merchant,
    @Nullable String acquirer,
    @Nullable String method,
    @Nullable String amount,
    @Nullable String currency,
    @Nullable String card,
    @Nullable String expiry,
    @Nullable String csc,
    @Nullable String holder,
    @Nullable String declinedCard,
    @Nullable String declinedHolder,
    Duration patience) {
  /** A mistake in the request, with a message for the user that never quotes the card. */
  public static final class Mistake extends RuntimeException {
    private static final long serialVersionUID = 1;

    Mistake(String message) {
      super(message);
    }
  }

  @Override
  public String toString() {
    return "[trial request]";
  }
}
