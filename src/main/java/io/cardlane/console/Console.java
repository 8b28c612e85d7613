package io.cardlane.console;

import io.cardlane.egress.EgressState;
import io.cardlane.ledger.Ledger;
import io.cardlane.model.Alert;
import io.cardlane.model.Secret;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.review.report.Evidence;
import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The console of one node. */
public final class Console implements AutoCloseable {
  /**
   * What it shows. The two suppliers of evidence read files, and the second the whole audit log.
   *
   * @param tls whether the admin port speaks HTTPS
   * @param alerts the latest, newest first
   */
  public record Parts(
      String name,
      Secret token,
      boolean tls,
      PaymentDesk desk,
      Ledger ledger,
      Supplier<EgressState> egress,
      Supplier<List<RaisedAlert>> alerts,
      MeterRegistry meters,
      Supplier<Evidence> policyEvidence,
      Supplier<Evidence> fullEvidence) {}

  public record RaisedAlert(Instant at, Alert alert, String message) {}

  private final AdminAuthenticator authenticator;
  private final Disposable sampling;
  private final HttpHandler handler;

  public Console(Parts parts, Clock clock) {
    authenticator = new AdminAuthenticator(parts.token(), parts.ledger().audit(), clock);
    Traffic traffic = new Traffic(parts.meters());
    sampling =
        Schedulers.parallel().schedulePeriodically(traffic::closeMinute, 1, 1, TimeUnit.MINUTES);
    // Built on first use, so that templates and codecs do not slow the connector's start.
    Mono<HttpHandler> routes =
        Mono.fromSupplier(
                () ->
                    RouterFunctions.toHttpHandler(
                        new ConsoleRoutes(parts, authenticator, traffic, clock).router()))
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

  /** Guards a route that is not the console's, under the same limit on wrong tokens. */
  public Mono<Void> requireToken(ServerWebExchange exchange, Mono<Void> route) {
    return Mono.fromSupplier(() -> authenticator.check(exchange.getRequest()))
        .subscribeOn(Schedulers.boundedElastic())
        .flatMap(
            result ->
                switch (result) {
                  case ADMITTED -> route;
                  case WRONG -> Mono.error(new ResponseStatusException(HttpStatus.UNAUTHORIZED));
                  case LOCKED_OUT ->
                      Mono.error(new ResponseStatusException(HttpStatus.TOO_MANY_REQUESTS));
                });
  }

  @Override
  public void close() {
    sampling.dispose();
  }
}
