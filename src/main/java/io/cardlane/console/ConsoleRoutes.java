package io.cardlane.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.payment.PaymentView;
import io.cardlane.payment.RefusedException;
import io.cardlane.payment.Resolution;
import io.cardlane.review.Findings;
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
          "resolve", "Your decision is recorded.");

  private final Console.Parts parts;
  private final PaymentDesk desk;
  private final Traffic traffic;
  private final Screens screens;
  private final Guard guard;

  ConsoleRoutes(Console.Parts parts, Door door, Traffic traffic, Clock clock) {
    this.parts = parts;
    this.desk = parts.desk();
    this.traffic = traffic;
    this.screens = new Screens(parts.name(), clock);
    this.guard = new Guard(door, screens, parts.tls());
  }

  RouterFunction<ServerResponse> router() {
    RouterFunctions.Builder routes =
        RouterFunctions.route()
            .GET("/console.css", request -> screens.styles())
            .GET("/sign-in", request -> guard.signInPage(200, null))
            .POST("/sign-in", guard::signIn)
            .POST("/sign-out", guarded(guard::signOut))
            .GET("/", guarded(this::overview))
            .GET("/api/overview", guarded(this::overview))
            .GET(
                "/review/report",
                guarded(visit -> screens.report(Report.of(parts.fullEvidence().get()).html())));
    for (String root : List.of("", "/api")) {
      routes
          .GET(root + "/payments", guarded(this::search))
          .GET(root + "/payment", guarded(this::payment))
          .GET(root + "/review", guarded(this::review))
          .POST(
              root + "/payment/look-up",
              guarded(
                  visit ->
                      act(visit, "look-up", desk.lookUpNow(visit.payment(), visit.operator()))))
          .POST(
              root + "/payment/callback",
              guarded(
                  visit ->
                      act(
                          visit,
                          "callback",
                          desk.resendCallback(visit.payment(), visit.operator()))))
          .POST(
              root + "/payment/resolve",
              guarded(
                  visit ->
                      act(
                          visit,
                          "resolve",
                          desk.resolve(visit.payment(), visit.operator(), resolution(visit)))));
    }
    return routes
        .route(
            request -> true,
            guarded(visit -> screens.problem(visit, 404, "not-found", "There is no such page.")))
        .build();
  }

  private HandlerFunction<ServerResponse> guarded(Function<Visit, Mono<ServerResponse>> handler) {
    return guard.admitting(
        visit ->
            Mono.defer(() -> handler.apply(visit))
                .onErrorResume(
                    RefusedException.class,
                    refused ->
                        screens.problem(
                            visit,
                            refused.code().equals("unknown-payment") ? 404 : 400,
                            refused.code(),
                            String.valueOf(refused.getMessage())))
                .onErrorResume(
                    LedgerUnavailableException.class,
                    down ->
                        screens.problem(
                            visit,
                            503,
                            "ledger-unavailable",
                            "The ledger cannot be reached. The overview shows why.")));
  }

  private Mono<ServerResponse> overview(Visit visit) {
    return Overview.gather(parts, traffic)
        .flatMap(overview -> screens.show(visit, "overview", "Overview", overview));
  }

  private Mono<ServerResponse> search(Visit visit) {
    String id = visit.field("q").strip();
    return (id.isEmpty() ? desk.newest(RESULT_LIMIT) : desk.search(id, RESULT_LIMIT))
        .publishOn(Schedulers.boundedElastic())
        .flatMap(
            found ->
                !visit.wantsJson() && !id.isEmpty() && found.size() == 1
                    ? Screens.redirect(address(found.get(0).key())).build()
                    : screens.show(visit, "search", "Payments", Map.of("payments", found)));
  }

  private Mono<ServerResponse> payment(Visit visit) {
    return desk.show(visit.payment())
        .publishOn(Schedulers.boundedElastic())
        .switchIfEmpty(
            Mono.error(() -> new RefusedException("unknown-payment", "There is no such payment.")))
        .flatMap(
            view ->
                screens.show(
                    visit,
                    "payment",
                    "Payment",
                    visit.wantsJson()
                        ? view
                        : new PaymentPage(view, NOTICES.getOrDefault(visit.field("did"), ""))));
  }

  private Mono<ServerResponse> review(Visit visit) {
    Findings findings = parts.policyEvidence().get().findings();
    return screens.show(
        visit, "review", "Allowlist review", visit.wantsJson() ? findings.json() : findings);
  }

  private Mono<ServerResponse> act(Visit visit, String action, Mono<PaymentView> result) {
    return result
        .publishOn(Schedulers.boundedElastic())
        .flatMap(
            view ->
                visit.wantsJson()
                    ? screens.json(200, view)
                    : Screens.redirect(address(view.key()) + "&did=" + action).build());
  }

  private static Resolution resolution(Visit visit) {
    Resolution.Finding finding =
        Stream.of(Resolution.Finding.values())
            .filter(each -> each.name().equalsIgnoreCase(visit.field("as")))
            .findFirst()
            .orElseThrow(
                () ->
                    new RefusedException(
                        "finding-missing",
                        "Say what you found: as=approved, declined, absent or handled"));
    String acquirerId = visit.field("acquirerId").strip();
    return new Resolution(finding, acquirerId.isEmpty() ? null : acquirerId, visit.field("reason"));
  }

  private static String address(PaymentKey key) {
    return "/payment?merchant="
        + URLEncoder.encode(key.merchant(), UTF_8)
        + "&id="
        + URLEncoder.encode(key.paymentId(), UTF_8);
  }
}
