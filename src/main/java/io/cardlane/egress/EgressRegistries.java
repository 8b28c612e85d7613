package io.cardlane.egress;

import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;

/**
 * Where egress registers what operators watch. Breakers and bulkheads are named {@code
 * cardlane-ACQUIRER-LANE}, and take their limits from the settings, not from a registry's defaults.
 */
public record EgressRegistries(
    MeterRegistry meters,
    ObservationRegistry observations,
    CircuitBreakerRegistry breakers,
    BulkheadRegistry bulkheads) {
  /** For a program with no registries of its own: nothing is traced. */
  public static EgressRegistries standalone(MeterRegistry meters) {
    return new EgressRegistries(
        meters,
        ObservationRegistry.NOOP,
        CircuitBreakerRegistry.ofDefaults(),
        BulkheadRegistry.ofDefaults());
  }
}
