package io.cardlane.protocol;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.IntConsumer;

/** Counts one route's answers by status. */
final class AnswerCounter implements IntConsumer {
  /** What VTEX counts towards Contingency Mode. An alert's rate needs each to start at zero. */
  private static final List<Integer> ERRORS = List.of(InboundCall.HUNG_UP, 500, 503);

  private final Map<Integer, Counter> counters = new ConcurrentHashMap<>();
  private final Function<Integer, Counter> register;

  AnswerCounter(MeterRegistry meters, String route) {
    this.register =
        status ->
            Counter.builder("cardlane.answers")
                .description(
                    "Answers on the public port; 499 is a caller that left before its answer")
                .tags("route", route, "status", status.toString())
                .register(meters);
    ERRORS.forEach(status -> counters.put(status, register.apply(status)));
  }

  @Override
  public void accept(int status) {
    counters.computeIfAbsent(status, register).increment();
  }
}
