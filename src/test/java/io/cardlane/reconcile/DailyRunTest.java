package io.cardlane.reconcile;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.config.Settings;
import io.cardlane.e2e.Stage;
import io.cardlane.egress.EgressRegistries;
import io.cardlane.egress.HttpEgress;
import io.cardlane.ledger.Ledger;
import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.payment.Accounts;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Purchase;
import io.cardlane.serve.tls.Certificates;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Sinks;

/** Two nodes' daily runs, on a clock that the test moves, over payments of a real connector. */
class DailyRunTest {
  private static final Duration DAY = Duration.ofDays(1);

  private final List<Alert> alerts = new CopyOnWriteArrayList<>();
  private volatile Duration ahead = Duration.ZERO;
  private Stage stage;
  private Ledger ledger;
  private HttpEgress egress;
  private DailyRun one;
  private DailyRun other;
  private Purchase settled;
  private Purchase held;

  @BeforeEach
  void start(@TempDir Path folder) {
    stage =
        new Stage(
            folder,
            (sandbox, deployment) ->
                deployment.section("reconciliation").put("dailyAt", "off").put("perSecond", 1000));
    settled = stage.card("100.00");
    held = stage.card("50.00");
    stage.create(settled);
    stage.create(held);
    stage.gateway.settle(settled, "s", "100.00").block();
    Settings settings = Settings.read(stage.config);
    ledger = Ledger.attach(settings.store(), new Ahead());
    Stage.eventually(() -> assertThat(ledger.pages().open().block()).isEmpty());
    Policy policy = PolicyFiles.in(settings.allowlist()).enforceable();
    Alerts raise = (alert, message) -> alerts.add(alert);
    egress =
        new HttpEgress(
            settings.egress(),
            Certificates.readOnce(settings.egress()),
            List.of(),
            () -> policy,
            ledger.audit(),
            raise,
            EgressRegistries.standalone(new SimpleMeterRegistry()),
            Clock.systemUTC());
    Accounts accounts =
        new Accounts(settings.acquirers(), settings.merchants().merchants(), ledger.values());
    var parts = new TotalsRun.Parts(ledger, accounts, egress, raise, settings.reconciliation());
    LocalTime at = LocalTime.now(ZoneOffset.UTC).plusHours(1).truncatedTo(ChronoUnit.MILLIS);
    one = new DailyRun(parts, at);
    other = new DailyRun(parts, at);
    ahead = Duration.ofHours(2);
  }

  @AfterEach
  void stop() {
    egress.close();
    ledger.close();
    stage.close();
  }

  @Test
  void aChangeIsReadOnTwoDaysByOneNodeAndAHoldAgainWhenItShouldHaveEnded() throws Exception {
    Sinks.Empty<Void> gate = Sinks.empty();
    stage
        .sandbox
        .faults()
        .next(held.paymentId(), CallKind.LOOK_UP, Fault.until(Fault.When.BEFORE, gate.asMono()));
    CompletableFuture<Void> running = CompletableFuture.runAsync(one::runIfDue);
    Stage.eventually(() -> assertThat(readings()).containsExactly(1, 1));
    other.runIfDue();
    gate.tryEmitEmpty();
    running.get();
    ahead = ahead.plusHours(20);
    other.runIfDue();
    assertThat(readings()).containsExactly(1, 1);
    assertThat(other.age().toHours()).isEqualTo(20);

    ahead = ahead.plusHours(4);
    other.runIfDue();
    assertThat(readings()).containsExactly(2, 2);
    assertThat(other.age().toHours()).isZero();

    for (int day = 2; day <= 8; day++) {
      assertThat(readings()).containsExactly(2, 2);
      ahead = ahead.plus(DAY);
      one.runIfDue();
    }
    assertThat(readings()).containsExactly(2, 3);
    assertThat(new RunLog(ledger.values()).recent().block())
        .singleElement()
        .matches(run -> run.name().equals("Daily run") && run.checked() == 1);
    assertThat(alerts).isEmpty();
  }

  @Test
  void aRunThatGetsNoAnswerDoesNotCountAndAnotherNodeTriesAnHourLater() {
    stage.sandbox.rede().refundInThePortal(settled.paymentId(), 2500);
    stage.sandbox.faults().always(CallKind.LOOK_UP, Fault.reset(Fault.When.BEFORE));
    one.runIfDue();
    stage.sandbox.faults().clear();
    ahead = ahead.plusMinutes(50);
    other.runIfDue();
    assertThat(alerts).isEmpty();
    assertThat(other.age().toHours()).isEqualTo(2);

    ahead = ahead.plusMinutes(11);
    other.runIfDue();

    assertThat(alerts).containsExactly(Alert.AMOUNT_DIFFERS);
    assertThat(other.age().toHours()).isZero();
  }

  private List<Integer> readings() {
    return List.of(settled, held).stream()
        .map(purchase -> stage.sandbox.faults().calls(purchase.paymentId(), CallKind.LOOK_UP))
        .toList();
  }

  private final class Ahead extends Clock {
    @Override
    public Instant instant() {
      return Instant.now().plus(ahead);
    }

    @Override
    public ZoneId getZone() {
      return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
      throw new UnsupportedOperationException();
    }
  }
}
