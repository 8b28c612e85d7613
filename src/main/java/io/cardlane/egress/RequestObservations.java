package io.cardlane.egress;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.acquirer.Reply;
import io.cardlane.model.Lane;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.transport.Kind;
import io.micrometer.observation.transport.SenderContext;
import org.jspecify.annotations.Nullable;
import reactor.util.context.Context;
import reactor.util.context.ContextView;

/**
 * The observation of one HTTP request, which tracing turns into a span. It leaves the deployment,
 * so it names the allowlist entry in place of the path, and nothing of Secure Proxy's URL.
 */
final class RequestObservations {
  /** Where Micrometer and Spring keep the current observation in a Reactor context. */
  private static final String PARENT = "micrometer.observation";

  private static final String STATUS = "http.response.status_code";

  private RequestObservations() {}

  static Observation start(
      ObservationRegistry registry, ContextView caller, @Nullable String acquirer, UrlDecision to) {
    Observation observation =
        Observation.createNotStarted(
                "cardlane.egress.requests", RequestObservations::clientWithoutHeaders, registry)
            .parentObservation(caller.getOrDefault(PARENT, null))
            .contextualName(to.method() + " " + to.lane().label())
            .lowCardinalityKeyValue("acquirer", requireNonNullElse(acquirer, "none"))
            .lowCardinalityKeyValue("lane", to.lane().label())
            .lowCardinalityKeyValue("http.request.method", to.method())
            .highCardinalityKeyValue("allowlist.entry", String.valueOf(to.decision().entryId()));
    if (to.lane() != Lane.PROXY) {
      observation.highCardinalityKeyValue("server.address", to.allowedTarget().host());
    }
    return observation.start();
  }

  /**
   * @param result in our own fixed words
   */
  static void stop(Observation observation, String result, @Nullable Reply reply) {
    if (observation.isNoop()) {
      return;
    }
    observation.lowCardinalityKeyValue(
        STATUS, reply == null ? "none" : Integer.toString(reply.status()));
    if (reply == null || reply.status() >= 500) {
      observation.error(new CallFailure(FailureKind.LOST, result));
    }
    observation.stop();
  }

  /** The caller's observation alone, for a request that outlives the caller. */
  static ContextView parentIn(ContextView caller) {
    return caller
        .getOrEmpty(PARENT)
        .map(parent -> Context.of(PARENT, parent))
        .orElse(Context.empty());
  }

  /**
   * Tracing offers its headers to the setter, which drops them: no trace id goes to a third party.
   */
  private static SenderContext<String> clientWithoutHeaders() {
    SenderContext<String> context = new SenderContext<>((carrier, name, value) -> {}, Kind.CLIENT);
    context.setCarrier("");
    return context;
  }
}
