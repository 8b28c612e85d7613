package io.cardlane.egress;

import io.cardlane.model.Lane;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Breakers and tokens at one moment, for the console. It holds no secret. */
public record EgressState(List<BreakerState> breakers, List<TokenState> tokens) {
  /**
   * @param state {@code closed}, {@code open} or {@code half-open}
   * @param failureRate the percentage of failures among the latest calls
   */
  public record BreakerState(
      String acquirer, Lane lane, String state, int failureRate, int inFlight) {
    public boolean isClosed() {
      return state.equals("closed");
    }
  }

  /**
   * A declared merchant's OAuth token.
   *
   * @param expiresAt null while there is no valid token
   * @param problem why the latest fetch failed; null if it did not
   */
  public record TokenState(
      String acquirer, String merchant, @Nullable Instant expiresAt, @Nullable String problem) {}
}
