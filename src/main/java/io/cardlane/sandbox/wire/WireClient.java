package io.cardlane.sandbox.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.resolver.DefaultAddressResolverGroup;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import javax.net.ssl.X509TrustManager;
import reactor.core.publisher.Mono;
import reactor.netty.ByteBufFlux;
import reactor.netty.http.client.HttpClient;

/** Sends whole requests, once: it never retries and follows no redirect. */
public final class WireClient {
  private static final int MAX_BODY_BYTES = 4 << 20;

  /** A body is over 4 MiB. */
  public static final class TooLarge extends RuntimeException {
    TooLarge() {
      super("the body is too large");
    }
  }

  private final HttpClient client;

  public WireClient(HttpClient client) {
    this.client = client.disableRetry(true);
  }

  /**
   * A client for a server that is not the sandbox's. Each request has a connection of its own, as
   * one that the server has meanwhile closed would fail it.
   */
  public static WireClient trusting(X509TrustManager trust) {
    SslContext tls = Loopback.build(SslContextBuilder.forClient().trustManager(trust));
    HttpClient client =
        HttpClient.newConnection()
            .resolver(DefaultAddressResolverGroup.INSTANCE)
            .proxyWithSystemProperties()
            .secure(spec -> spec.sslContext(tls));
    // Otherwise starting the event loops would count towards the first request's time limit.
    client.warmup().block();
    return new WireClient(client);
  }

  /** Fails if no whole response came within the limit. */
  public Mono<WireResponse> send(WireRequest request, Duration limit) {
    HttpClient.RequestSender sender =
        client
            .headers(headers -> request.headers().forEach(headers::set))
            .request(HttpMethod.valueOf(request.method()))
            .uri(request.target());
    HttpClient.ResponseReceiver<?> receiver =
        request.body().isEmpty()
            ? sender
            : sender.send(
                (ignored, out) -> out.sendByteArray(Mono.just(request.body().getBytes(UTF_8))));
    return receiver
        .response(
            (head, content) ->
                read(content, MAX_BODY_BYTES)
                    .map(
                        body ->
                            new WireResponse(
                                head.status().code(),
                                head.responseHeaders().get("Content-Type", ""),
                                body)))
        .single()
        .timeout(limit);
  }

  static Mono<String> read(ByteBufFlux content, int limit) {
    return content
        .asByteArray()
        .collect(
            ByteArrayOutputStream::new,
            (all, part) -> {
              if (all.size() + part.length > limit) {
                throw new TooLarge();
              }
              all.writeBytes(part);
            })
        .map(all -> all.toString(UTF_8));
  }
}
