package io.cardlane.merchant;

import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.ratelimiter.RateLimiterConfig;
import java.time.Duration;

/** Admits so many events in each second, and never makes one wait. */
public final class RateLimit {
  private final RateLimiter limiter;
  private final String message;

  /**
   * @param what the events, in the plural, for the refusal
   */
  public RateLimit(int perSecond, String what) {
    RateLimiterConfig config =
        RateLimiterConfig.custom()
            .limitForPeriod(perSecond)
            .limitRefreshPeriod(Duration.ofSeconds(1))
            .timeoutDuration(Duration.ZERO)
            .build();
    this.limiter = RateLimiter.of(what, config);
    this.message = "More than " + perSecond + " " + what + " in a second; try again shortly";
  }

  /**
   * @throws TryLaterException if this second's events are used up
   */
  public void admit() {
    if (limiter.reservePermission() != 0) {
      throw new TryLaterException("rate-limited", message);
    }
  }
}
