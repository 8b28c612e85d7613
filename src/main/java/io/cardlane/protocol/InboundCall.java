package io.cardlane.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.cardlane.model.Secret;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.HttpHeadResponseDecorator;
import org.springframework.http.server.reactive.ServerHttpRequestDecorator;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.web.reactive.function.server.ServerRequest;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
import reactor.netty.channel.AbortedException;
import reactor.netty.http.server.HttpServerRequest;
import reactor.util.context.Context;

/** One request and its answer. Bodies are bytes both ways, so no codec sits on the path. */
final class InboundCall {
  /** Counted, as nginx does, for a caller that left before its answer. */
  static final int HUNG_UP = 499;

  static final String JSON = "application/json";

  private final ServerRequest request;
  private final HttpServerRequest wire;
  private final ServerHttpResponse response;
  private final ConnectionGuard connection;
  private final IntConsumer counter;
  private final AtomicBoolean ended = new AtomicBoolean();
  private Capacity.@Nullable Share share;

  /** Answers a call, or fails with what {@link HttpError} turns into an answer. */
  interface Handler {
    Mono<Void> handle(InboundCall call);
  }

  InboundCall(ServerRequest request, IntConsumer counter) {
    this.request = request;
    this.wire = ServerHttpRequestDecorator.getNativeRequest(request.exchange().getRequest());
    // Spring's wrapper for HEAD writes nothing until the handler ends, which here waits for the
    // write.
    ServerHttpResponse given = request.exchange().getResponse();
    this.response = given instanceof HttpHeadResponseDecorator head ? head.getDelegate() : given;
    this.connection = ConnectionGuard.of(((Connection) wire).channel());
    this.counter = counter;
  }

  /**
   * Runs the handler under a subscription of its own. The server cancels as soon as an answer's
   * last byte is out, which must not stop the work that follows an answer, nor pass for a hang-up.
   */
  Mono<Void> run(Capacity capacity, Handler handler, Context context) {
    return Mono.create(
        sink -> {
          Disposable work =
              Mono.defer(
                      () -> {
                        share = capacity.admit();
                        return handler.handle(this);
                      })
                  .onErrorResume(this::fail)
                  .doFinally(signal -> release())
                  .subscribe(null, unwritten -> sink.success(), sink::success, context);
          sink.onCancel(
              () -> {
                if (end(HUNG_UP)) {
                  work.dispose();
                }
              });
        });
  }

  String method() {
    return request.method().name();
  }

  @Nullable String header(String name) {
    return wire.requestHeaders().get(name);
  }

  List<String> headers(String name) {
    return wire.requestHeaders().getAll(name);
  }

  String pathVariable(String name) {
    return request.pathVariable(name);
  }

  /** Empty if it is missing. */
  String query(String name) {
    return request.queryParam(name).orElse("");
  }

  @Nullable InetAddress peer() {
    InetSocketAddress peer = wire.remoteAddress();
    return peer == null ? null : peer.getAddress();
  }

  Mono<byte[]> body() {
    String promised = header(HttpHeaders.CONTENT_LENGTH);
    if (promised != null && Long.parseLong(promised) > BodyBuffer.MAX_BYTES) {
      return Mono.error(BodyBuffer.tooLarge());
    }
    String encoding = header(HttpHeaders.CONTENT_ENCODING);
    if (encoding != null && !encoding.equalsIgnoreCase("identity")) {
      return Mono.error(
          new HttpError(415, "compressed-body", "Send the body without Content-Encoding"));
    }
    BodyBuffer buffer = new BodyBuffer(requireNonNull(share));
    return wire.receive()
        .collect(() -> buffer, BodyBuffer::add)
        .map(BodyBuffer::bytes)
        .onErrorMap(
            failure -> !(failure instanceof HttpError),
            cut ->
                new HttpError(400, "malformed-body", "The body did not arrive whole and in time"));
  }

  InboundCall with(String header, String value) {
    response.getHeaders().set(header, value);
    return this;
  }

  Mono<Void> json(int status, byte[] body) {
    return send(status, JSON, body);
  }

  /** Completes once the whole answer was written to an open connection, and fails otherwise. */
  Mono<Void> send(int status, String contentType, byte[] body) {
    return connection.deliver(
        () -> {
          if (!end(status)) {
            return Mono.error(new AbortedException("The caller has hung up"));
          }
          response.setRawStatusCode(status);
          response.getHeaders().set(HttpHeaders.CONTENT_TYPE, contentType);
          response.getHeaders().setContentLength(body.length);
          return response.writeWith(Mono.just(response.bufferFactory().wrap(body)));
        });
  }

  /** Sends a browser on. Whatever a URL cannot hold, line breaks included, is percent-encoded. */
  Mono<Void> redirect(Secret url) {
    StringBuilder location = new StringBuilder();
    for (byte b : url.reveal().getBytes(UTF_8)) {
      if (b > ' ' && b != 0x7f) {
        location.append((char) b);
      } else {
        location.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      }
    }
    return with(HttpHeaders.LOCATION, location.toString())
        .with(HttpHeaders.CACHE_CONTROL, "no-store")
        .with("Referrer-Policy", "no-referrer")
        .send(303, "text/plain", new byte[0]);
  }

  private Mono<Void> fail(Throwable failure) {
    if (ended.get() || failure instanceof AbortedException) {
      return Mono.empty();
    }
    HttpError error = HttpError.of(failure);
    if (error.status() == 429 || error.status() == 503) {
      with(HttpHeaders.RETRY_AFTER, "1");
    }
    return json(error.status(), error.json());
  }

  /** A call ends once: by its answer, or by a hang-up before it. */
  private boolean end(int status) {
    boolean first = ended.compareAndSet(false, true);
    if (first) {
      counter.accept(status);
    }
    return first;
  }

  private void release() {
    end(HUNG_UP);
    if (share != null) {
      share.release();
    }
  }
}
