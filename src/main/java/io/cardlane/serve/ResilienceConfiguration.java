package io.cardlane.serve;

import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.bulkhead.ThreadPoolBulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.micrometer.tagged.TaggedBulkheadMetricsPublisher;
import io.github.resilience4j.micrometer.tagged.TaggedCircuitBreakerMetricsPublisher;
import io.github.resilience4j.springboot3.bulkhead.monitoring.endpoint.BulkheadEndpoint;
import io.github.resilience4j.springboot3.circuitbreaker.monitoring.endpoint.CircuitBreakerEndpoint;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * Resilience4j's registries, metrics and Actuator endpoints. Its auto-configuration would also set
 * up annotations that nothing here uses, which slows the start, and keep each call's event in a
 * buffer behind a lock.
 */
@Configuration(proxyBeanMethods = false)
final class ResilienceConfiguration {
  @Bean
  CircuitBreakerRegistry breakers(MeterRegistry meters) {
    return CircuitBreakerRegistry.of(Map.of(), new TaggedCircuitBreakerMetricsPublisher(meters));
  }

  @Bean
  BulkheadRegistry bulkheads(MeterRegistry meters) {
    return BulkheadRegistry.of(Map.of(), new TaggedBulkheadMetricsPublisher(meters));
  }

  @Bean
  CircuitBreakerEndpoint breakerEndpoint(CircuitBreakerRegistry breakers) {
    return new CircuitBreakerEndpoint(breakers);
  }

  @Bean
  BulkheadEndpoint bulkheadEndpoint(BulkheadRegistry bulkheads) {
    return new BulkheadEndpoint(bulkheads, ThreadPoolBulkheadRegistry.ofDefaults());
  }
}
