package io.cardlane.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.config.AdminSettings;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.ssl.SslContext;
import java.time.Duration;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.ReactorHttpHandlerAdapter;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;
import reactor.netty.resources.LoopResources;

/**
 * Health, metrics and the console. It has its own event loop, so that it answers under overload.
 */
final class AdminServer implements AutoCloseable {
  private static final int MAX_CONNECTIONS = 512;
  private static final Duration SLOW_CLIENT = Duration.ofSeconds(10);
  private static final Duration IDLE = Duration.ofSeconds(75);
  private static final String JSON = "application/json";
  private static final String TEXT = "text/plain; charset=utf-8";

  private final LoopResources loop = LoopResources.create("admin", 1, true);
  private final AtomicInteger connections = new AtomicInteger();
  private final Supplier<Readiness> readiness;
  private final Callable<String> metrics;
  private final DisposableServer server;
  private volatile @Nullable ReactorHttpHandlerAdapter console;

  enum Readiness {
    STARTING,
    READY,
    LEDGER_UNAVAILABLE,
    STOPPING
  }

  /**
   * @param metrics may block
   */
  AdminServer(
      AdminSettings settings,
      @Nullable SslContext tls,
      Supplier<Readiness> readiness,
      Callable<String> metrics) {
    this.readiness = readiness;
    this.metrics = metrics;
    HttpServer http =
        HttpServer.create()
            .runOn(loop)
            .host(settings.host())
            .port(settings.port())
            .idleTimeout(IDLE)
            .requestTimeout(SLOW_CLIENT)
            .doOnChannelInit((observer, channel, address) -> admit(channel))
            .handle(this::answer);
    try {
      this.server = (tls == null ? http : http.secure(spec -> spec.sslContext(tls))).bindNow();
    } catch (RuntimeException e) {
      loop.dispose();
      throw e;
    }
  }

  /** Gives the console every path but health and metrics. */
  void mount(HttpHandler handler) {
    console = new ReactorHttpHandlerAdapter(handler);
  }

  int port() {
    return server.port();
  }

  @Override
  public void close() {
    server.disposeNow();
    loop.disposeLater(Duration.ZERO, SLOW_CLIENT).block();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a refused connection to close.
  private void admit(Channel channel) {
    channel.closeFuture().addListener(closed -> connections.decrementAndGet());
    if (connections.incrementAndGet() > MAX_CONNECTIONS) {
      channel.close();
    }
  }

  private Publisher<Void> answer(HttpServerRequest request, HttpServerResponse response) {
    boolean reads =
        request.method().equals(HttpMethod.GET) || request.method().equals(HttpMethod.HEAD);
    int query = request.uri().indexOf('?');
    String path = query < 0 ? request.uri() : request.uri().substring(0, query);
    return switch (reads ? path : "") {
      case "/health/live" -> send(response, 200, JSON, "{\"status\":\"live\"}");
      case "/health/ready" -> ready(response, readiness.get());
      case "/metrics" ->
          Mono.fromCallable(metrics)
              .subscribeOn(Schedulers.boundedElastic())
              // An answer written from another thread can stall the connection's next request.
              .publishOn(Schedulers.fromExecutor(loop.onServer(LoopResources.DEFAULT_NATIVE)))
              .flatMap(
                  text -> send(response, 200, "text/plain; version=0.0.4; charset=utf-8", text));
      default -> {
        ReactorHttpHandlerAdapter mounted = console;
        yield mounted != null
            ? mounted.apply(request, response)
            : send(
                response,
                404,
                TEXT,
                "This port serves /health/live, /health/ready and /metrics. Set admin.token to turn the console on.\n");
      }
    };
  }

  private static Mono<Void> ready(HttpServerResponse response, Readiness state) {
    String status = state.name().toLowerCase(Locale.ROOT).replace('_', '-');
    return send(
        response, state == Readiness.READY ? 200 : 503, JSON, "{\"status\":\"" + status + "\"}");
  }

  private static Mono<Void> send(
      HttpServerResponse response, int status, String type, String body) {
    return response
        .status(status)
        .header(HttpHeaderNames.CONTENT_TYPE, type)
        .header(HttpHeaderNames.CACHE_CONTROL, "no-store")
        .sendString(Mono.just(body), UTF_8)
        .then();
  }
}
