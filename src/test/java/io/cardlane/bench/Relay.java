package io.cardlane.bench;

import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.File;
import java.io.IOException;
import reactor.core.publisher.Mono;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.ConnectionProvider;

/** The least that a Reactor Netty proxy can do: pass each body on, and the reply back. */
public final class Relay {
  private Relay() {}

  /** Takes a port, the upstream's URL and, for TLS, the folder of certificates. */
  public static void main(String[] args) throws IOException {
    HttpServer server = HttpServer.create().host("127.0.0.1").port(Integer.parseInt(args[0]));
    HttpClient client = HttpClient.create(ConnectionProvider.create("relay", 500));
    if (args.length > 2) {
      SslContext own =
          SslContextBuilder.forServer(
                  new File(args[2], "server.pem"), new File(args[2], "server.key"))
              .build();
      SslContext trust =
          SslContextBuilder.forClient().trustManager(new File(args[2], "ca.pem")).build();
      server = server.secure(spec -> spec.sslContext(own));
      client = client.secure(spec -> spec.sslContext(trust));
    }
    HttpClient.RequestSender upstream = client.post().uri(args[1] + "/payments");
    server
        .handle(
            (request, response) ->
                request
                    .receive()
                    .aggregate()
                    .retain()
                    .flatMap(
                        body ->
                            upstream
                                .send(Mono.just(body))
                                .responseSingle((reply, bytes) -> bytes.retain()))
                    .flatMap(reply -> response.send(Mono.just(reply)).then()))
        .bindNow()
        .onDispose()
        .block();
  }
}
