package io.cardlane.e2e;

import static io.cardlane.e2e.Stage.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Fault.When;
import io.cardlane.sandbox.Faults;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.RedeSimulator;
import io.cardlane.sandbox.wire.WireResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

class AcquirerTroubleTest {
  @Test
  void answersLeaveAtTheirBudgetWhileTheCallGoesOn(@TempDir Path folder) {
    try (Stage stage =
        new Stage(
            folder,
            (sandbox, deployment) ->
                deployment
                    .section("budgets")
                    .put("create", "2s")
                    .put("operation", "2s")
                    .put("call", "60s"))) {
      Purchase held = stage.card("5.00");
      eventually(() -> assertThat(stage.create(held).text("status")).isEqualTo("approved"));
      Sinks.Empty<Void> release = Sinks.empty();
      stage.sandbox.faults().always(CallKind.AUTHORIZE, Fault.until(When.AFTER, release.asMono()));
      stage.sandbox.faults().always(CallKind.CAPTURE, Fault.until(When.AFTER, release.asMono()));
      Purchase slow = stage.card("7.00");

      // Shorter than the default budgets and than Secure Proxy's patience.
      GatewayClient impatient = stage.gateway.waiting(Duration.ofSeconds(10));
      var answers = Mono.zip(impatient.create(slow), impatient.settle(held, "s1", "5.00")).block();
      release.tryEmitEmpty();

      assertThat(answers.getT1().text("status")).isEqualTo("undefined");
      assertThat(answers.getT2().status()).isEqualTo(500);
      assertThat(stage.callback(slow).path("status").asText()).isEqualTo("approved");
      eventually(
          () ->
              assertThat(stage.gateway.settle(held, "s1", "5.00").block().status()).isEqualTo(200));
      assertThat(stage.sandbox.faults().calls(held.paymentId(), CallKind.CAPTURE)).isEqualTo(1);
    }
  }

  @Test
  void aHangingAcquirerOpensItsBreakerWhichLaterClosesByItself(@TempDir Path folder) {
    try (Stage stage =
        new Stage(
            folder,
            (sandbox, deployment) -> {
              deployment
                  .section("budgets")
                  .put("create", "3s")
                  .put("operation", "3s")
                  .put("call", "3s");
              deployment.section("breaker").put("window", 4).put("openFor", "2s");
            })) {
      Faults faults = stage.sandbox.faults();
      eventually(
          () -> assertThat(stage.create(stage.card("1.00")).text("status")).isEqualTo("approved"));
      faults.always(CallKind.AUTHORIZE, Fault.hang(When.BEFORE));

      List<WireResponse> answers =
          Flux.range(0, 6)
              .flatMap(i -> stage.gateway.create(stage.card("1.00")))
              .collectList()
              .block();
      assertThat(answers)
          .extracting(answer -> answer.text("status"))
          .hasSize(6)
          .containsOnly("undefined");

      AtomicReference<Purchase> shed = new AtomicReference<>();
      eventually(
          () -> {
            shed.set(stage.card("1.00"));
            assertThat(stage.create(shed.get()).text("code")).isEqualTo("acquirer-unavailable");
          });
      assertThat(faults.calls(shed.get().paymentId(), CallKind.PROXY)).isZero();

      faults.clear();
      eventually(() -> assertThat(stage.create(shed.get()).text("status")).isEqualTo("approved"));
    }
  }

  @Test
  void theNextRouteTakesWhatWasNotSentButNeverWhatIsUnknown(@TempDir Path folder) {
    AtomicReference<RedeSimulator> second = new AtomicReference<>();
    try (Stage stage =
        new Stage(
            folder,
            (sandbox, deployment) -> {
              second.set(sandbox.addRede());
              deployment.withRede("second", second.get());
            })) {
      Purchase lost = stage.card("20.00");
      stage.sandbox.faults().next(lost.paymentId(), CallKind.AUTHORIZE, Fault.reset(When.AFTER));
      eventually(() -> assertThat(stage.create(lost).text("status")).isEqualTo("approved"));
      assertThat(stage.sandbox.rede().books(lost.paymentId()).held()).isEqualTo(2000);
      assertThat(second.get().total().charges()).isZero();

      stage.sandbox.rede().oauth().register(RedeSimulator.CLIENT_ID, "changed at the acquirer");
      stage.sandbox.rede().oauth().revokeTokens();
      Purchase unsent = stage.card("10.00");
      assertThat(stage.create(unsent).text("status")).isEqualTo("approved");
      assertThat(stage.gateway.settle(unsent, "s1", "10.00").block().status()).isEqualTo(200);
      assertThat(second.get().books(unsent.paymentId()).captured()).isEqualTo(1000);
      assertThat(stage.sandbox.books(unsent.paymentId()).charges()).isEqualTo(1);
    }
  }
}
