package io.cardlane.e2e;

import static io.cardlane.e2e.Line.CREDENTIALS;
import static io.cardlane.e2e.Stage.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Fault.When;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.wire.WireResponse;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Sinks;

class OverloadTest {
  @TempDir Path folder;

  @Test
  void atThreeTimesCapacityItShedsAtOnceLosesNothingAndRecovers() {
    try (Stage stage = limited(limits -> limits.put("requestsInFlight", 20))) {
      Sinks.Empty<Void> release = Sinks.empty();
      stage.sandbox.faults().always(CallKind.AUTHORIZE, Fault.until(When.AFTER, release.asMono()));
      List<Purchase> purchases = Stream.generate(() -> stage.card("1.00")).limit(60).toList();
      List<WireResponse> answers = new CopyOnWriteArrayList<>();

      Flux.fromIterable(purchases).flatMap(stage.gateway::create).subscribe(answers::add);

      eventually(
          () ->
              assertThat(answers)
                  .filteredOn(
                      answer -> answer.status() == 503 && answer.text("code").equals("overloaded"))
                  .hasSize(40));
      eventually(() -> assertThat(stage.sandbox.rede().total().charges()).isEqualTo(20));
      assertThat(stage.gateway.get("/manifest").block().status()).isEqualTo(200);
      assertThat(stage.admin("/health/live").status()).isEqualTo(200);
      assertThat(stage.admin("/metrics").body())
          .contains("cardlane_answers_total{route=\"create\",status=\"503\"} 40");

      release.tryEmitEmpty();
      eventually(
          () -> assertThat(answers).filteredOn(answer -> answer.status() == 200).hasSize(20));
      for (Purchase purchase : purchases) {
        eventually(() -> assertThat(stage.create(purchase).text("status")).isEqualTo("approved"));
      }
      assertThat(stage.sandbox.rede().total().held()).isEqualTo(6000);
      eventually(
          () ->
              assertThat(stage.admin("/metrics").body()).contains("cardlane_requests_in_flight 0"));
    }
  }

  @Test
  void bodiesInFlightAreBoundedAndAnonymousOnesTakeNoRoomFromPayments() throws IOException {
    try (Stage stage =
        limited(limits -> limits.put("bodyMegabytesInFlight", 4).put("readTimeout", "1m"))) {
      byte[] large = new byte[5 << 19];
      Callable<Integer> another =
          () -> Line.ask(stage, "POST /payments", CREDENTIALS, large).status();
      assertThat(Line.ask(stage, "POST /webhooks/a/b", "", large).status()).isEqualTo(503);
      assertThat(stage.create(stage.card("1.00")).status()).isEqualTo(200);

      Sinks.Empty<Void> release = Sinks.empty();
      Purchase heavy = stage.card("1.00").with("padding", "x".repeat(large.length));
      stage
          .sandbox
          .faults()
          .next(heavy.paymentId(), CallKind.AUTHORIZE, Fault.until(When.AFTER, release.asMono()));
      CompletableFuture<WireResponse> held = stage.gateway.create(heavy).toFuture();
      eventually(() -> assertThat(stage.sandbox.books(heavy.paymentId()).charges()).isEqualTo(1));
      eventually(() -> assertThat(another.call()).isEqualTo(503));

      release.tryEmitEmpty();
      assertThat(held.join().status()).isEqualTo(200);
      eventually(() -> assertThat(another.call()).isEqualTo(400));
    }
  }

  @Test
  void slowClientsAreCutOffAndLeaveNothingBehind() throws IOException {
    try (Stage stage =
            limited(limits -> limits.put("readTimeout", "300ms").put("idleTimeout", "300ms"));
        Line silent = new Line(stage.connector.port())) {
      assertThat(silent.untilClosed()).isEmpty();
      assertCutOffWhileDripping(stage, "POST /payments HTTP/1.1\r\nX-Slow: ");
      assertCutOffWhileDripping(
          stage, "POST /payments HTTP/1.1\r\n" + CREDENTIALS + "Content-Length: 99999\r\n\r\n");
      assertCutOffWhileDripping(stage, "POST /payments HTTP/1.1\r\nContent-Length: 99999\r\n\r\n");
      eventually(
          () ->
              assertThat(stage.admin("/metrics").body())
                  .contains("cardlane_requests_in_flight 0", "cardlane_connections 0"));
    }
  }

  @Test
  void connectionsAreBoundedAndEachHasOneRequestAtATime() throws IOException {
    try (Stage stage = limited(limits -> limits.put("connections", 1))) {
      try (Line first = new Line(stage.connector.port())) {
        assertThat(first.head("GET /manifest", "", 0).read().status()).isEqualTo(200);
        try (Line second = new Line(stage.connector.port())) {
          assertThat(second.untilClosed()).isEmpty();
        }
        String body = stage.card("1.00").request().toString();
        String head =
            "POST /payments HTTP/1.1\r\n"
                + CREDENTIALS
                + "Content-Length: "
                + body.getBytes(UTF_8).length
                + "\r\n\r\n";
        Line.Heard answer = first.write(head + body + "GET /manifest HTTP/1.1\r\n\r\n").read();
        assertThat(answer.text("status")).isEqualTo("approved");
        assertThat(first.untilClosed()).isEmpty();
      }
      eventually(
          () ->
              assertThat(
                      stage
                          .gateway
                          .get("/manifest")
                          .map(WireResponse::status)
                          .onErrorReturn(0)
                          .block())
                  .isEqualTo(200));
    }
  }

  @Test
  void aMerchantOverItsRateIsToldToWait() {
    try (Stage stage = limited(limits -> limits.put("requestsPerSecond", 1))) {
      eventually(
          () -> {
            Line.Heard answer = Line.ask(stage, "POST /payments", CREDENTIALS, "{}");
            assertThat(answer.status()).isEqualTo(429);
            assertThat(answer.headers()).containsEntry("Retry-After", "1");
          });
      eventually(
          () -> assertThat(stage.create(stage.card("1.00")).text("status")).isEqualTo("approved"));
    }
  }

  private static void assertCutOffWhileDripping(Stage stage, String opening) throws IOException {
    try (Line line = new Line(stage.connector.port())) {
      line.write(opening);
      eventually(() -> assertThatThrownBy(() -> line.write("a")).isInstanceOf(IOException.class));
    }
  }

  private Stage limited(Consumer<ObjectNode> limits) {
    return new Stage(
        folder,
        (sandbox, deployment) -> limits.accept(deployment.section("server").putObject("limits")));
  }
}
