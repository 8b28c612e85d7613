package io.cardlane.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.console.Console;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Shares the admin port out. Probes and metrics are open, the rest of Actuator needs the admin
 * token, and every other path is the console's.
 */
final class AdminRoutes implements WebFilter {
  private static final Set<HttpMethod> READS = Set.of(HttpMethod.GET, HttpMethod.HEAD);
  private static final String JSON = "application/json";
  private static final String PROMETHEUS = "text/plain; version=0.0.4; charset=utf-8";

  private final Readiness readiness;
  private final PrometheusMeterRegistry prometheus;
  private volatile @Nullable Console console;

  AdminRoutes(Readiness readiness, PrometheusMeterRegistry prometheus) {
    this.readiness = readiness;
    this.prometheus = prometheus;
  }

  void mount(Console console) {
    this.console = console;
  }

  @Override
  public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain actuator) {
    ServerHttpResponse response = exchange.getResponse();
    String path = exchange.getRequest().getPath().value();
    return switch (READS.contains(exchange.getRequest().getMethod()) ? path : "") {
      case "/health/live" -> status(response, 200, "live");
      case "/health/ready" -> {
        Readiness.State state = readiness.state();
        yield status(response, state == Readiness.State.READY ? 200 : 503, state.label());
      }
      case "/metrics" ->
          Mono.fromCallable(prometheus::scrape)
              .subscribeOn(Schedulers.boundedElastic())
              .flatMap(text -> send(response, 200, PROMETHEUS, text));
      case "/actuator/health",
          "/actuator/health/liveness",
          "/actuator/health/readiness",
          "/actuator/prometheus" ->
          actuator.filter(exchange);
      default -> guarded(path, exchange, actuator);
    };
  }

  private Mono<Void> guarded(String path, ServerWebExchange exchange, WebFilterChain actuator) {
    Console mounted = console;
    if (mounted == null) {
      return send(
          exchange.getResponse(),
          404,
          "text/plain; charset=utf-8",
          "This port serves /health/live, /health/ready and /metrics. Set admin.token to turn the console on.\n");
    }
    return path.equals("/actuator") || path.startsWith("/actuator/")
        ? mounted.requireToken(exchange, Mono.defer(() -> actuator.filter(exchange)))
        : mounted.handler().handle(exchange.getRequest(), exchange.getResponse());
  }

  private static Mono<Void> status(ServerHttpResponse response, int code, String status) {
    return send(response, code, JSON, "{\"status\":\"" + status + "\"}");
  }

  private static Mono<Void> send(ServerHttpResponse response, int code, String type, String body) {
    response.setRawStatusCode(code);
    response.getHeaders().set(HttpHeaders.CONTENT_TYPE, type);
    response.getHeaders().setCacheControl("no-store");
    return response.writeWith(Mono.just(response.bufferFactory().wrap(body.getBytes(UTF_8))));
  }
}
