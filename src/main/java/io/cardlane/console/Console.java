package io.cardlane.console;

import io.cardlane.egress.EgressState;
import io.cardlane.ledger.Ledger;
import io.cardlane.model.Secret;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.review.report.Evidence;
import io.cardlane.telemetry.AlertLog;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.web.reactive.function.server.RouterFunctions;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The console of one node. */
public final class Console implements AutoCloseable {
  /**
   * What it shows. The two suppliers of evidence read files, and the second the whole audit log.
   *
   * @param tls whether the admin port speaks HTTPS
   */
  public record Parts(
      String name,
      Secret token,
      boolean tls,
      PaymentDesk desk,
      Ledger ledger,
      Supplier<EgressState> egress,
      AlertLog alerts,
      MeterRegistry meters,
      Supplier<Evidence> policyEvidence,
      Supplier<Evidence> fullEvidence) {}

  private final Disposable sampling;
  private final HttpHandler handler;

  public Console(Parts parts, Clock clock) {
    Traffic traffic = new Traffic(parts.meters());
    sampling =
        Schedulers.parallel().schedulePeriodically(traffic::closeMinute, 1, 1, TimeUnit.MINUTES);
    // Built on first use, so that templates and codecs do not slow the connector's start.
    Mono<HttpHandler> routes =
        Mono.fromSupplier(
                () ->
                    RouterFunctions.toHttpHandler(
                        new ConsoleRoutes(parts, traffic, clock).router()))
            .subscribeOn(Schedulers.boundedElastic())
            .cache();
    handler =
        (request, response) ->
            routes
                .publishOn(Schedulers.boundedElastic())
                .flatMap(built -> built.handle(request, response));
  }

  public HttpHandler handler() {
    return handler;
  }

  @Override
  public void close() {
    sampling.dispose();
  }
}
