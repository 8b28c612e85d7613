package io.cardlane.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.UnreadablePaymentException;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.payment.PaymentView;
import io.cardlane.payment.rules.RefusedException;
import io.cardlane.payment.rules.Resolution;
import io.cardlane.review.LintResult;
import io.cardlane.review.report.Report;
import java.net.URLEncoder;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.springframework.web.reactive.function.server.HandlerFunction;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Each page, and under {@code /api} the same data as JSON. */
final class ConsoleRoutes {
  private static final int RESULT_LIMIT = 50;
  private static final Map<String, String> NOTICES =
      Map.of(
          "look-up", "A look-up is on its way. Reload in a moment to see its result.",
          "callback", "The callback is on its way. Reload in a moment to see its result.",
          "return", "The refund is on its way. Reload in a moment to see its result.",
          "resolve", "Your decision is recorded.");

  private final Console.Parts parts;
  private final PaymentDesk desk;
  private final Traffic traffic;
  private final Screens screens;
  private final AccessControl access;

  ConsoleRoutes(
      Console.Parts parts, AdminAuthenticator authenticator, Traffic traffic, Clock clock) {
    this.parts = parts;
    this.desk = parts.desk();
    this.traffic = traffic;
    this.screens = new Screens(parts.name(), clock);
    this.access = new AccessControl(authenticator, screens, parts.tls());
  }

  RouterFunction<ServerResponse> router() {
    RouterFunctions.Builder routes =
        RouterFunctions.route()
            .GET("/console.css", request -> screens.styles())
            .GET("/sign-in", request -> access.signInPage(200, null))
            .POST("/sign-in", access::signIn)
            .POST("/sign-out", guarded(access::signOut))
            .GET("/", guarded(this::overview))
            .GET("/api/overview", guarded(this::overview))
            .GET(
                "/review/report",
                guarded(request -> screens.report(Report.of(parts.fullEvidence().get()).html())));
    for (String root : List.of("", "/api")) {
      routes
          .GET(root + "/payments", guarded(this::search))
          .GET(root + "/payment", guarded(this::payment))
          .GET(root + "/reconciliation", guarded(this::reconciliation))
          .POST(root + "/payment/return", guarded(this::returnOwed))
          .GET(root + "/review", guarded(this::review))
          .POST(
              root + "/payment/look-up",
              guarded(
                  request ->
                      act(
                          request,
                          "look-up",
                          desk.lookUpNow(request.payment(), request.operator()))))
          .POST(
              root + "/payment/callback",
              guarded(
                  request ->
                      act(
                          request,
                          "callback",
                          desk.resendCallback(request.payment(), request.operator()))))
          .POST(
              root + "/payment/resolve",
              guarded(
                  request ->
                      act(
                          request,
                          "resolve",
                          desk.resolve(
                              request.payment(), request.operator(), resolution(request)))));
    }
    return routes
        .route(
            request -> true,
            guarded(
                request -> screens.problem(request, 404, "not-found", "There is no such page.")))
        .build();
  }

  private HandlerFunction<ServerResponse> guarded(
      Function<ConsoleRequest, Mono<ServerResponse>> handler) {
    return access.admitting(
        request ->
            Mono.defer(() -> handler.apply(request))
                .onErrorResume(
                    RefusedException.class,
                    refused ->
                        screens.problem(
                            request,
                            refused.code().equals("unknown-payment") ? 404 : 400,
                            refused.code(),
                            String.valueOf(refused.getMessage())))
                .onErrorResume(
                    UnreadablePaymentException.class,
                    unreadable ->
                        screens.problem(
                            request,
                            500,
                            "payment-unreadable",
                            String.valueOf(unreadable.getMessage())))
                .onErrorResume(
                    LedgerUnavailableException.class,
                    down ->
                        screens.problem(
                            request,
                            503,
                            "ledger-unavailable",
                            "The ledger cannot be reached. The overview shows why.")));
  }

  private Mono<ServerResponse> overview(ConsoleRequest request) {
    return Overview.gather(parts, traffic)
        .flatMap(overview -> screens.show(request, "overview", "Overview", overview));
  }

  private Mono<ServerResponse> search(ConsoleRequest request) {
    String id = request.field("q").strip();
    return (id.isEmpty() ? desk.newest(RESULT_LIMIT) : desk.search(id, RESULT_LIMIT))
        .publishOn(Schedulers.boundedElastic())
        .flatMap(
            found ->
                !request.wantsJson() && !id.isEmpty() && found.size() == 1
                    ? Screens.redirect(address(found.get(0).key())).build()
                    : screens.show(request, "search", "Payments", Map.of("payments", found)));
  }

  private Mono<ServerResponse> payment(ConsoleRequest request) {
    return desk.show(request.payment())
        .publishOn(Schedulers.boundedElastic())
        .switchIfEmpty(
            Mono.error(() -> new RefusedException("unknown-payment", "There is no such payment.")))
        .flatMap(
            view ->
                screens.show(
                    request,
                    "payment",
                    "Payment",
                    request.wantsJson()
                        ? view
                        : new PaymentPage(view, NOTICES.getOrDefault(request.field("did"), ""))));
  }

  private Mono<ServerResponse> review(ConsoleRequest request) {
    LintResult findings = parts.policyEvidence().get().findings();
    return screens.show(
        request, "review", "Allowlist review", request.wantsJson() ? findings.json() : findings);
  }

  private Mono<ServerResponse> reconciliation(ConsoleRequest request) {
    return ReconciliationPage.gather(parts.ledger())
        .publishOn(Schedulers.boundedElastic())
        .flatMap(page -> screens.show(request, "reconciliation", "Reconciliation", page));
  }

  private Mono<ServerResponse> returnOwed(ConsoleRequest request) {
    return act(
        request,
        "return",
        desk.returnOwed(
            request.payment(),
            request.operator(),
            request.field("amount"),
            request.field("reason")));
  }

  private Mono<ServerResponse> act(
      ConsoleRequest request, String action, Mono<PaymentView> result) {
    return result
        .publishOn(Schedulers.boundedElastic())
        .flatMap(
            view ->
                request.wantsJson()
                    ? screens.json(200, view)
                    : Screens.redirect(address(view.key()) + "&did=" + action).build());
  }

  private static Resolution resolution(ConsoleRequest request) {
    Resolution.Finding finding =
        Stream.of(Resolution.Finding.values())
            .filter(each -> each.name().equalsIgnoreCase(request.field("as")))
            .findFirst()
            .orElseThrow(
                () ->
                    new RefusedException(
                        "finding-missing",
                        "Say what you found: as=approved, declined, absent or handled"));
    String acquirerId = request.field("acquirerId").strip();
    return new Resolution(
        finding, acquirerId.isEmpty() ? null : acquirerId, request.field("reason"));
  }

  private static String address(PaymentKey key) {
    return "/payment?merchant="
        + URLEncoder.encode(key.merchant(), UTF_8)
        + "&id="
        + URLEncoder.encode(key.paymentId(), UTF_8);
  }
}
