package io.cardlane.egress;

import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.model.Lane;
import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig.SlidingWindowSynchronizationStrategy;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig.SlidingWindowType;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The breaker and bulkhead of one acquirer's lane. */
final class LaneBreaker {
  private static final Logger LOG = LoggerFactory.getLogger(LaneBreaker.class);
  private static final int TRIAL_CALLS = 3;
  private static final Duration QUIET_AFTER = Duration.ofMinutes(1);

  private final String acquirer;
  private final Lane lane;
  private final CircuitBreaker breaker;
  private final Bulkhead bulkhead;
  private final AtomicInteger openings = new AtomicInteger();
  private final Clock clock;
  private volatile Instant lastFailure = Instant.MIN;

  /** What a call says of the acquirer's health. */
  enum CallHealth {
    HEALTHY,
    FAILING,
    INCONCLUSIVE
  }

  LaneBreaker(
      String acquirer,
      Lane lane,
      EgressSettings settings,
      EgressRegistries registries,
      Alerts alerts,
      Clock clock) {
    EgressSettings.Breaker limits = settings.breaker();
    String name = acquirer + " (" + lane.label() + " lane)";
    String registeredName = "cardlane-" + acquirer + "-" + lane.label();
    this.acquirer = acquirer;
    this.lane = lane;
    this.clock = clock;
    this.bulkhead =
        registries
            .bulkheads()
            .bulkhead(
                registeredName,
                BulkheadConfig.custom()
                    .maxConcurrentCalls(settings.maxConcurrentCalls())
                    .maxWaitDuration(Duration.ZERO)
                    .fairCallHandlingStrategyEnabled(false)
                    .build());
    this.breaker =
        registries
            .breakers()
            .circuitBreaker(
                registeredName,
                CircuitBreakerConfig.custom()
                    .slidingWindow(
                        limits.window(),
                        limits.window(),
                        SlidingWindowType.COUNT_BASED,
                        SlidingWindowSynchronizationStrategy.LOCK_FREE)
                    .failureRateThreshold(limits.failureRate())
                    // A slow call fails by its deadline, and by nothing else.
                    .slowCallDurationThreshold(settings.callBudget().multipliedBy(2))
                    .waitDurationInOpenState(limits.openFor())
                    .automaticTransitionFromOpenToHalfOpenEnabled(true)
                    .permittedNumberOfCallsInHalfOpenState(Math.min(TRIAL_CALLS, limits.window()))
                    .build());
    breaker
        .getEventPublisher()
        .onStateTransition(
            event -> {
              CircuitBreaker.State state = event.getStateTransition().getToState();
              if (state == CircuitBreaker.State.OPEN) {
                openings.incrementAndGet();
                alerts.raise(
                    Alert.BREAKER_OPEN,
                    "Calls to "
                        + name
                        + " keep failing and are held back for "
                        + limits.openFor().toSeconds()
                        + " s");
              } else if (state == CircuitBreaker.State.CLOSED) {
                LOG.info("Calls to {} work again", name);
              }
            });
  }

  /**
   * @throws CallFailure if the call must not be made now
   */
  Permit enter() {
    if (!bulkhead.tryAcquirePermission()) {
      throw new CallFailure(FailureKind.HELD_BACK, "too many calls are waiting at " + acquirer);
    }
    if (!breaker.tryAcquirePermission()) {
      bulkhead.releasePermission();
      throw new CallFailure(FailureKind.HELD_BACK, "the breaker of " + acquirer + " is open");
    }
    return new Permit();
  }

  /**
   * A half-open breaker stays so until calls come. On a quiet lane that says nothing of the
   * acquirer, so it counts as open only shortly after a failure.
   */
  boolean countsAsOpen() {
    return switch (breaker.getState()) {
      case OPEN, FORCED_OPEN -> true;
      case HALF_OPEN -> clock.instant().isBefore(lastFailure.plus(QUIET_AFTER));
      case CLOSED, DISABLED, METRICS_ONLY -> false;
    };
  }

  EgressState.BreakerState state() {
    CircuitBreaker.Metrics calls = breaker.getMetrics();
    Bulkhead.Metrics slots = bulkhead.getMetrics();
    return new EgressState.BreakerState(
        acquirer,
        lane,
        breaker.getState().name().toLowerCase(Locale.ROOT).replace('_', '-'),
        100 * calls.getNumberOfFailedCalls() / Math.max(1, calls.getNumberOfBufferedCalls()),
        slots.getMaxAllowedConcurrentCalls() - slots.getAvailableConcurrentCalls());
  }

  /** A place in the bulkhead. Only the first {@link #leave} counts. */
  final class Permit {
    private final int openingsBefore = openings.get();
    private final boolean trial = breaker.getState() != CircuitBreaker.State.CLOSED;
    private final long started = System.nanoTime();
    private final AtomicBoolean left = new AtomicBoolean();

    void leave(CallHealth health) {
      if (left.getAndSet(true)) {
        return;
      }
      bulkhead.onComplete();
      if (health == CallHealth.FAILING) {
        lastFailure = clock.instant();
      }
      // Calls that hung since before the breaker opened would be taken for its trial calls, and
      // keep it open after the acquirer has recovered.
      if (!trial && openings.get() != openingsBefore) {
        return;
      }
      long nanos = System.nanoTime() - started;
      switch (health) {
        case HEALTHY -> breaker.onSuccess(nanos, TimeUnit.NANOSECONDS);
        case FAILING ->
            breaker.onError(
                nanos, TimeUnit.NANOSECONDS, new CallFailure(FailureKind.LOST, "failed"));
        case INCONCLUSIVE -> breaker.releasePermission();
      }
    }
  }
}
