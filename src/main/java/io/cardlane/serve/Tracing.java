package io.cardlane.serve;

import io.cardlane.certs.Trust;
import io.cardlane.config.TraceSettings;
import io.cardlane.serve.logs.Masking;
import io.micrometer.common.KeyValue;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler.FirstMatchingCompositeObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.tracing.handler.DefaultTracingObservationHandler;
import io.micrometer.tracing.handler.PropagatingReceiverTracingObservationHandler;
import io.micrometer.tracing.handler.PropagatingSenderTracingObservationHandler;
import io.micrometer.tracing.otel.bridge.OtelCurrentTraceContext;
import io.micrometer.tracing.otel.bridge.OtelPropagator;
import io.micrometer.tracing.otel.bridge.OtelTracer;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;

/**
 * Turns observations into spans, and sends them to the collector in the background. It has no
 * propagator: no trace header is written to a third party, or believed from one.
 */
final class Tracing implements AutoCloseable {
  private static final int LAST_EXPORT_SECONDS = 2;

  private final SdkTracerProvider provider;
  private final ObservationRegistry observations = ObservationRegistry.create();

  Tracing(TraceSettings settings, String service, List<X509Certificate> authorities) {
    provider =
        SdkTracerProvider.builder()
            .setResource(Resource.getDefault().toBuilder().put("service.name", service).build())
            .setSampler(
                Sampler.parentBased(Sampler.traceIdRatioBased(settings.samplePercent() / 100.0)))
            .addSpanProcessor(BatchSpanProcessor.builder(exporter(settings, authorities)).build())
            .build();
    Tracer otel = provider.get("io.cardlane");
    var tracer = new OtelTracer(otel, new OtelCurrentTraceContext(), event -> {});
    var noHeaders = new OtelPropagator(ContextPropagators.noop(), otel);
    observations
        .observationConfig()
        .observationFilter(Tracing::masked)
        .observationHandler(
            new FirstMatchingCompositeObservationHandler(
                new PropagatingReceiverTracingObservationHandler<>(tracer, noHeaders),
                new PropagatingSenderTracingObservationHandler<>(tracer, noHeaders),
                new DefaultTracingObservationHandler(tracer)));
  }

  ObservationRegistry observations() {
    return observations;
  }

  @Override
  public void close() {
    provider.shutdown().join(LAST_EXPORT_SECONDS, TimeUnit.SECONDS);
  }

  /** A caller chooses the payment's id, so it could be a card number. */
  private static Observation.Context masked(Observation.Context context) {
    for (KeyValue tag : context.getHighCardinalityKeyValues()) {
      context.addHighCardinalityKeyValue(
          KeyValue.of(tag.getKey(), Masking.field(tag.getKey(), tag.getValue())));
    }
    return context;
  }

  private static SpanExporter exporter(TraceSettings settings, List<X509Certificate> authorities) {
    try {
      X509TrustManager trust = Trust.systemAnd(authorities);
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(null, new TrustManager[] {trust}, null);
      return OtlpHttpSpanExporter.builder()
          .setEndpoint(settings.endpoint())
          .setSslContext(tls, trust)
          .build();
    } catch (GeneralSecurityException broken) {
      throw new IllegalStateException("This JDK cannot set TLS up", broken);
    }
  }
}
