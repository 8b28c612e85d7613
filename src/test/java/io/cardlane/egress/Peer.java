package io.cardlane.egress;

import io.cardlane.certs.DevAuthority;
import io.cardlane.certs.Identity;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;
import reactor.netty.http.server.HttpServerResponse;

/** A server on loopback that remembers what reaches it and answers as a test says. */
final class Peer implements AutoCloseable {
  record Seen(String method, String uri, HttpHeaders headers, String body, String client) {
    String header(String name) {
      return headers.get(name);
    }
  }

  interface Answer extends BiFunction<Seen, HttpServerResponse, Publisher<Void>> {}

  final List<Seen> seen = Collections.synchronizedList(new ArrayList<>());
  final AtomicInteger connections = new AtomicInteger();

  /** A new connection's bytes, and so its TLS handshake, wait for this. */
  volatile CompletableFuture<Void> reading = CompletableFuture.completedFuture(null);

  private final Map<String, Answer> answers = new ConcurrentHashMap<>();
  private final DisposableServer server;

  /** Plain HTTP when there is no TLS set-up. */
  Peer(SslContextBuilder tls) {
    HttpServer http =
        HttpServer.create()
            .host("127.0.0.1")
            .port(0)
            .doOnChannelInit((observer, channel, remote) -> accept(channel))
            .handle(
                (request, response) ->
                    request
                        .receive()
                        .aggregate()
                        .asString()
                        .defaultIfEmpty("")
                        .flatMapMany(
                            body -> {
                              Seen call =
                                  new Seen(
                                      request.method().name(),
                                      request.uri(),
                                      request.requestHeaders().copy(),
                                      body,
                                      clientOf((Connection) request));
                              seen.add(call);
                              return answers
                                  .getOrDefault(request.fullPath(), json(200, "{}"))
                                  .apply(call, response);
                            }));
    if (tls != null) {
      SslContext context = build(tls);
      http = http.secure(spec -> spec.sslContext(context));
    }
    server = http.bindNow();
  }

  static SslContextBuilder tls(Identity identity) {
    return SslContextBuilder.forServer(identity.keyManager());
  }

  static SslContextBuilder mutualTls(Identity identity, DevAuthority clients, ClientAuth need) {
    return tls(identity).trustManager(clients.certificate()).clientAuth(need);
  }

  static Answer json(int status, String body) {
    return (call, response) -> response.status(status).sendString(Mono.just(body));
  }

  static Answer hang() {
    return (call, response) -> Mono.never();
  }

  static Answer hangUp() {
    return (call, response) ->
        response.withConnection(connection -> connection.channel().close()).neverComplete();
  }

  static Answer after(Mono<?> signal, Answer answer) {
    return (call, response) -> signal.thenMany(Flux.defer(() -> answer.apply(call, response)));
  }

  void on(String path, Answer answer) {
    answers.put(path, answer);
  }

  List<Seen> at(String path) {
    return List.copyOf(seen).stream()
        .filter(call -> URI.create(call.uri()).getPath().equals(path))
        .toList();
  }

  int port() {
    return server.port();
  }

  String url(String host, String path) {
    return "https://" + host + ":" + port() + path;
  }

  @Override
  public void close() {
    server.disposeNow(Duration.ofSeconds(30));
  }

  private void accept(Channel channel) {
    connections.incrementAndGet();
    CompletableFuture<Void> start = reading;
    if (!start.isDone()) {
      channel
          .pipeline()
          .addFirst(
              new ChannelInboundHandlerAdapter() {
                @Override
                public void channelRead(ChannelHandlerContext context, Object bytes) {
                  start.thenRun(() -> context.fireChannelRead(bytes).fireChannelReadComplete());
                }
              });
    }
  }

  private static String clientOf(Connection connection) {
    SslHandler tls = connection.channel().pipeline().get(SslHandler.class);
    try {
      return tls == null ? null : tls.engine().getSession().getPeerPrincipal().getName();
    } catch (SSLPeerUnverifiedException anonymous) {
      return null;
    }
  }

  private static SslContext build(SslContextBuilder tls) {
    try {
      return tls.build();
    } catch (SSLException e) {
      throw new IllegalStateException(e);
    }
  }
}
