package io.cardlane.telemetry;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The Prometheus registry. */
public final class Metrics implements AutoCloseable {
  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private @Nullable JvmGcMetrics collections;

  public MeterRegistry registry() {
    return registry;
  }

  /** Prometheus's text format. It reads from the operating system, so it may block. */
  public synchronized String scrape() {
    // The management beans are slow to load, so they wait for the first scrape and not start-up.
    if (collections == null) {
      collections = new JvmGcMetrics();
      Stream.of(
              collections,
              new JvmMemoryMetrics(),
              new JvmThreadMetrics(),
              new ProcessorMetrics(),
              new UptimeMetrics(),
              new FileDescriptorMetrics())
          .forEach(binder -> binder.bindTo(registry));
      FunctionCounter.builder(
              "cardlane.log.lines.dropped", this, unused -> (double) Logging.droppedLines())
          .description("Log lines lost because standard error was not read fast enough")
          .register(registry);
    }
    return registry.scrape();
  }

  @Override
  public synchronized void close() {
    if (collections != null) {
      collections.close();
    }
    registry.close();
  }
}
