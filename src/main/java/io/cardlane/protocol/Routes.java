package io.cardlane.protocol;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.OperationKind;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import java.net.URI;
import java.util.List;
import java.util.function.Function;
import org.springframework.web.reactive.function.server.HandlerFunction;
import org.springframework.web.reactive.function.server.RequestPredicate;
import org.springframework.web.reactive.function.server.RequestPredicates;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

/** Every route of the public port. */
final class Routes {
  private static final List<String> GET = List.of("GET", "HEAD");
  private static final List<String> POST = List.of("POST");

  private final RouterFunctions.Builder routes = RouterFunctions.route();
  private final MeterRegistry meters;
  private final ObservationRegistry observations;
  private final String basePath;
  private final Capacity gateway;
  // Routes that anyone may call have room of their own, so that a flood there sheds no payment.
  private final Capacity anyone;
  // These read no body and wait for nothing, and they must answer when the rest is full.
  private final Capacity unbounded = new Capacity(Integer.MAX_VALUE, 0);

  Routes(ServerSettings settings, PublicServer.Services services) {
    Limits limits = settings.limits();
    this.meters = services.meters();
    this.observations = services.observations();
    this.basePath = requireNonNullElse(URI.create(settings.publicUrl()).getPath(), "");
    this.gateway = new Capacity(limits.requestsInFlight(), limits.bodyBytesInFlight());
    this.anyone =
        new Capacity(Math.max(1, limits.requestsInFlight() / 4), limits.bodyBytesInFlight() / 4);
    Gauge.builder("cardlane.requests.in.flight", this::inFlight).register(meters);

    Origins origins = new Origins(settings.trustedProxies());
    Pages pages = new Pages(settings.name());
    MerchantAuthenticator authenticator =
        new MerchantAuthenticator(
            services.merchants(), origins, services.audit(), limits.requestsPerSecond());
    var payments =
        new PaymentHandlers(
            services.payments(), new PaymentAnswers(settings.manifest()), services.alerts(), pages);
    var webhooks =
        new WebhookHandler(
            services.payments(), settings.webhookSources(), origins, services.audit());
    var onboarding =
        new OnboardingHandlers(services.onboarding(), pages, origins, services.audit());
    var manifest = new Manifest(services.merchants().routes(), settings.manifest());

    Function<OperationKind, InboundCall.Handler> operate =
        kind ->
            authenticator.authenticated((call, merchant) -> payments.operate(kind, call, merchant));
    String payment = "/payments/{paymentId}";
    add("create", POST, "/payments", gateway, authenticator.authenticated(payments::create));
    add("settle", POST, payment + "/settlements", gateway, operate.apply(OperationKind.CAPTURE));
    add("cancel", POST, payment + "/cancellations", gateway, operate.apply(OperationKind.CANCEL));
    add("refund", POST, payment + "/refunds", gateway, operate.apply(OperationKind.REFUND));
    add(
        "inbound",
        POST,
        payment + "/inbound/{action}",
        gateway,
        authenticator.authenticated(payments::inbound));
    add(
        "inbound",
        POST,
        payment + "/inbound-request/{action}",
        gateway,
        authenticator.authenticated(payments::inbound));
    add("manifest", GET, "/manifest", unbounded, always(manifest.json()));
    add("manifest", GET, "/payment-methods", unbounded, always(manifest.paymentMethodsJson()));
    add("webhook", POST, "/webhooks/{acquirer}/{merchant}/**", anyone, webhooks);
    add(
        "return",
        List.of("GET", "HEAD", "POST"),
        "/return/{reference}",
        anyone,
        payments::shopperReturns);
    add("onboarding", POST, "/authorization/token", anyone, onboarding::token);
    add(
        "onboarding",
        List.of("GET", "POST"),
        "/authorization/redirect",
        anyone,
        onboarding::signIn);
    add(
        "onboarding",
        List.of("GET"),
        "/authorization/credentials",
        anyone,
        onboarding::credentials);
    routes.route(
        RequestPredicates.all(),
        serve(
            "none",
            unbounded,
            call -> Mono.error(new HttpError(404, "not-found", "There is no such route"))));
  }

  RouterFunction<ServerResponse> router() {
    return routes.build();
  }

  int inFlight() {
    return gateway.inFlight() + anyone.inFlight();
  }

  private void add(
      String name,
      List<String> methods,
      String path,
      Capacity capacity,
      InboundCall.Handler handler) {
    RequestPredicate matches = RequestPredicates.path(path);
    // A load balancer may or may not take the service URL's own path off.
    if (!basePath.isEmpty()) {
      matches = matches.or(RequestPredicates.path(basePath + path));
    }
    routes.route(
        matches,
        serve(
            name,
            capacity,
            call ->
                methods.contains(call.method())
                    ? handler.handle(call)
                    : wrongMethod(call, methods)));
  }

  private HandlerFunction<ServerResponse> serve(
      String name, Capacity capacity, InboundCall.Handler handler) {
    AnswerCounter counter = new AnswerCounter(meters, name);
    Function<ServerRequest, Mono<Void>> answer =
        request -> {
          if (observations.isNoop()) {
            return new InboundCall(request, counter).run(capacity, handler, Context.empty());
          }
          RequestObservation trace = new RequestObservation(observations, name);
          return new InboundCall(request, counter.andThen(trace::answered))
              .run(capacity, handler, trace.context());
        };
    return request -> ServerResponse.ok().build((exchange, context) -> answer.apply(request));
  }

  private static InboundCall.Handler always(byte[] json) {
    return call -> call.json(200, json);
  }

  private static Mono<Void> wrongMethod(InboundCall call, List<String> methods) {
    String allowed = String.join(", ", methods);
    call.with("Allow", allowed);
    return Mono.error(new HttpError(405, "method-not-allowed", "This route takes " + allowed));
  }
}
