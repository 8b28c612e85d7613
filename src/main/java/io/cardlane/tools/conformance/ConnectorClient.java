package io.cardlane.tools.conformance;

import io.cardlane.model.Secret;
import java.io.ByteArrayOutputStream;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Calls the connector as the homologation suite does, and holds every answer to the time limit. */
final class ConnectorClient {
  private final ConnectorUnderTest target;
  private final String base;
  private final HttpClient client;

  ConnectorClient(ConnectorUnderTest target) {
    this.target = target;
    this.base = target.url().toString().replaceAll("/+$", "");
    HttpClient.Builder builder = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1);
    if (target.tls() != null) {
      builder.sslContext(target.tls());
    }
    this.client = builder.build();
  }

  Message manifest() {
    return send("manifest", request("/manifest").GET());
  }

  Message post(String step, String path, String body, Secret appToken) {
    String prefix = target.providerHeaders() ? "X-PROVIDER-API-" : "X-VTEX-API-";
    return send(
        step,
        request(path)
            .header(prefix + "AppKey", target.appKey())
            .header(prefix + "AppToken", appToken.reveal())
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(base + path))
        .header("Accept", "application/json")
        .header("X-VTEX-API-Is-TestSuite", "true");
  }

  private Message send(String step, HttpRequest.Builder request) {
    long limit = target.waits().answer().toMillis();
    String expected = step + " answered within " + limit + " ms";
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    AtomicLong answered = new AtomicLong();
    CompletableFuture<HttpResponse<Void>> call =
        client.sendAsync(
            request.build(),
            head -> {
              answered.set(System.nanoTime());
              return HttpResponse.BodySubscribers.ofByteArrayConsumer(
                  chunk ->
                      chunk
                          .filter(bytes -> body.size() <= Message.MAX_BYTES)
                          .ifPresent(body::writeBytes));
            });
    try {
      int status = call.get(limit, TimeUnit.MILLISECONDS).statusCode();
      return Message.arrived(step, status, body.toByteArray(), answered.get());
    } catch (TimeoutException late) {
      call.cancel(true);
      throw new Mismatch(expected, "no answer in that time");
    } catch (ExecutionException failure) {
      throw new Mismatch(expected, describe(failure.getCause()));
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new Mismatch(expected, "an interruption");
    }
  }

  private String describe(@Nullable Throwable failure) {
    if (failure instanceof ConnectException) {
      return "no connection to " + target.url().getAuthority();
    }
    return failure instanceof SSLException
        ? "a failed TLS handshake (for a private certificate authority, pass --trust)"
        : "a connection that closed without an answer";
  }
}
