package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Exchange;
import io.cardlane.model.Secret;
import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.micrometer.observation.transport.SenderContext;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import reactor.util.context.Context;

class RegistriesTest extends EgressRig {
  private final ObservationRegistry observations = ObservationRegistry.create();
  private final List<Observation.Context> stopped = new CopyOnWriteArrayList<>();

  /** As a tracer does, it offers a header to each request that it sees. */
  @BeforeEach
  void observe() {
    registries =
        new EgressRegistries(meters, observations, registries.breakers(), registries.bulkheads());
    observations
        .observationConfig()
        .observationHandler(
            new ObservationHandler<SenderContext<Object>>() {
              @Override
              public boolean supportsContext(Observation.Context context) {
                return context instanceof SenderContext;
              }

              @Override
              public void onStart(SenderContext<Object> context) {
                context.getSetter().set(context.getCarrier(), "traceparent", "00-1-2-01");
              }

              @Override
              public void onStop(SenderContext<Object> context) {
                stopped.add(context);
              }
            });
  }

  @Test
  void aDeclaredAcquirersBreakersAreInTheGivenRegistriesBeforeAnyCall() {
    declaredAcquirers = List.of("bank");
    egress();

    assertThat(registries.breakers().getAllCircuitBreakers())
        .map(CircuitBreaker::getName)
        .containsExactlyInAnyOrder("cardlane-bank-secure", "cardlane-bank-direct");
    assertThat(registries.bulkheads().getAllBulkheads())
        .map(Bulkhead::getName)
        .containsExactlyInAnyOrder("cardlane-bank-secure", "cardlane-bank-direct");
    assertThat(meters.get("cardlane.egress.breaker.open").gauges()).hasSize(2);

    registries.breakers().circuitBreaker("cardlane-bank-direct").transitionToForcedOpenState();
    assertNotSent(run(refund()), UNAVAILABLE, "breaker");
  }

  @Test
  void eachRequestIsOneObservationUnderItsCallerAndTellsNoSecret() {
    account = account("bank", api("/v1/token"), "hidden-secret");
    acquirer.on("/v1/token", Peer.json(200, "{\"access_token\":\"hidden-bearer\"}"));
    Observation parent = Observation.start("request", observations);
    Context inRequest = Context.of("micrometer.observation", parent);
    gateway.on("/pay/hidden/tokens", Peer.hangUp());

    for (Exchange exchange :
        List.of(
            charge(),
            lookUp(),
            new Exchange.CustomToken("sign", Body.object(), token -> charge()))) {
      start(account, exchange).contextWrite(inRequest).block(PATIENCE);
    }
    egress()
        .callBack(
            "store", "P1", new Secret(vtex("/pay/hidden/callback?hash=h4")), new byte[1], true)
        .contextWrite(inRequest)
        .block(PATIENCE);

    assertThat(stopped)
        .extracting(
            Observation.Context::getContextualName,
            span -> span.getLowCardinalityKeyValue("http.response.status_code").getValue(),
            span -> span.getError() != null)
        .containsExactly(
            tuple("POST direct", "200", false),
            tuple("POST secure", "200", false),
            tuple("GET direct", "200", false),
            tuple("POST proxy", "none", true),
            tuple("POST callback", "200", false));
    assertThat(stopped).allMatch(span -> span.getParentObservation() == parent);
    assertThat(stopped.toString())
        .contains("api.acquirer.test")
        .doesNotContain("hidden", "hash=", "private", "#vtex#", "psp-", "/pay/");
    assertThat(stopped.subList(0, 4).toString()).doesNotContain("gateway.test");
    assertThat(Stream.concat(acquirer.seen.stream(), gateway.seen.stream()))
        .hasSize(5)
        .allMatch(seen -> seen.header("traceparent") == null);
  }

  @Test
  void anAbandonedRequestEndsItsObservation() {
    acquirer.on("/v1/refunds", Peer.hang());
    var call = start(account, refund()).subscribe();
    eventually(() -> assertThat(acquirer.seen).hasSize(1));

    call.dispose();

    assertThat(stopped)
        .singleElement()
        .matches(span -> span.getError().getMessage().equals("abandoned"));
  }
}
