package io.cardlane.sandbox.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;
import reactor.netty.ChannelBindException;
import reactor.netty.Connection;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** A server that hands each request to one function. */
public final class WireServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WireServer.class);
  private static final int MAX_BODY_BYTES = 4 << 20;

  private final ChannelGroup connections = new DefaultChannelGroup(GlobalEventExecutor.INSTANCE);
  private final Function<WireRequest, Mono<WireResponse>> handler;
  private final DisposableServer server;
  private final String scheme;
  private final String host;
  private volatile boolean down;

  WireServer(
      HttpServer template,
      InetSocketAddress address,
      Function<WireRequest, Mono<WireResponse>> handler) {
    this.handler = handler;
    this.scheme = template.configuration().isSecure() ? "https" : "http";
    this.host = address.getHostString();
    this.server =
        template
            .bindAddress(() -> address)
            .doOnChannelInit(
                (observer, channel, peer) -> {
                  connections.add(channel);
                  if (down) {
                    Connection.from(channel).dispose();
                  }
                })
            .handle(this::serve)
            .bindNow();
  }

  /**
   * A server with no TLS.
   *
   * @throws ChannelBindException if the address cannot be listened on
   */
  public static WireServer plain(
      InetSocketAddress address, Function<WireRequest, Mono<WireResponse>> handler) {
    return new WireServer(HttpServer.create(), address, handler);
  }

  public String url() {
    return scheme + "://" + NetUtil.toSocketAddressString(host, server.port());
  }

  /** While down, connections are cut before TLS. The port stays bound, so nobody else takes it. */
  public void down(boolean isDown) {
    down = isDown;
    if (isDown) {
      connections.forEach(channel -> Connection.from(channel).dispose());
    }
  }

  @Override
  public void close() {
    down(true);
    server.disposeNow();
  }

  private Mono<Void> serve(HttpServerRequest in, HttpServerResponse out) {
    Map<String, String> headers = new LinkedHashMap<>();
    in.requestHeaders().forEach(header -> headers.put(header.getKey(), header.getValue()));
    return WireClient.read(in.receive(), MAX_BODY_BYTES)
        .flatMap(body -> answer(new WireRequest(in.method().name(), in.uri(), headers, body)))
        .onErrorReturn(
            WireClient.TooLarge.class, WireResponse.plain(413, "The body is over 4 MiB."))
        .flatMap(response -> write(response, out));
  }

  /**
   * A real server finishes what it started when its caller hangs up, so this is never cancelled.
   */
  private Mono<WireResponse> answer(WireRequest request) {
    Mono<WireResponse> work =
        Mono.defer(() -> handler.apply(request))
            .onErrorReturn(
                IllegalArgumentException.class, WireResponse.plain(400, "Malformed request."))
            .doOnError(fault -> LOG.error("A sandbox server failed", fault))
            .onErrorReturn(WireResponse.plain(500, "The sandbox failed."));
    return Mono.fromFuture(work.toFuture(), true);
  }

  private static Mono<Void> write(WireResponse response, HttpServerResponse out) {
    if (response.equals(WireResponse.RESET)) {
      out.withConnection(connection -> connection.channel().close().addListener(closed -> {}));
      return Mono.never();
    }
    byte[] body = response.body().getBytes(UTF_8);
    if (!response.contentType().isEmpty()) {
      out.header("Content-Type", response.contentType());
    }
    return out.status(response.status()).sendByteArray(Mono.just(body)).then();
  }
}
