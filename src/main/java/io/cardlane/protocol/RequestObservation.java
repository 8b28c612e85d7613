package io.cardlane.protocol;

import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.contextpropagation.ObservationThreadLocalAccessor;
import io.micrometer.observation.transport.Kind;
import io.micrometer.observation.transport.ReceiverContext;
import reactor.util.context.Context;

/**
 * The root of one request's trace. It names the route and never the path or the query, which may
 * hold a webhook's secret or a one-time code.
 */
final class RequestObservation {
  private final Observation observation;

  RequestObservation(ObservationRegistry registry, String route) {
    ReceiverContext<String> withoutHeaders =
        new ReceiverContext<>((carrier, name) -> null, Kind.SERVER);
    withoutHeaders.setCarrier("");
    observation =
        Observation.createNotStarted("cardlane.requests", () -> withoutHeaders, registry)
            .contextualName(route)
            .start();
  }

  /** Makes this the parent of what is observed under it. */
  Context context() {
    return Context.of(ObservationThreadLocalAccessor.KEY, observation);
  }

  void answered(int status) {
    observation.lowCardinalityKeyValue("http.response.status_code", Integer.toString(status));
    if (status >= 500) {
      observation.error(new HttpError(status, "failed", "Answered " + status));
    }
    observation.stop();
  }
}
