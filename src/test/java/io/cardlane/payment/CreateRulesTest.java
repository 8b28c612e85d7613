package io.cardlane.payment;

import static io.cardlane.payment.rules.Answer.Status.APPROVED;
import static io.cardlane.payment.rules.Answer.Status.DENIED;
import static io.cardlane.payment.rules.Answer.Status.UNDEFINED;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.model.Alert;
import io.cardlane.model.Buyer;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.RefusedException;
import io.cardlane.payment.state.CancelUnit;
import io.cardlane.payment.state.Delays;
import io.cardlane.payment.state.GatewayMode;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CreateRulesTest extends Scenario {
  @Test
  void anApprovalCostsTwoWritesAndNoCallback() {
    Answer answer = create();
    pass(60);

    assertThat(answer.status()).isEqualTo(APPROVED);
    assertThat(answer.tid()).isEqualTo(charge().id);
    assertThat(answer.delays()).isEqualTo(new Delays(3600, 345_600, 345_600));
    assertThat(world.disk.rows.get(ModelWorld.KEY).version()).isEqualTo(2);
    assertThat(world.disk.rows.get(ModelWorld.KEY).finishedAt()).isNotNull();
    assertThat(world.callbackTries).isZero();
  }

  @Test
  void aRepeatWithAnotherAmountIsRefused() {
    create();
    var repeat = world.create(1, ModelWorld.order(Money.of("100.00", "USD")));
    await(repeat);

    assertThat(repeat.failure)
        .hasMessageContaining("100.00 BRL")
        .hasMessageContaining("100.00 USD");
  }

  @Test
  void aDefectRefusesANewPaymentAndNotARepeat() {
    Order good = ModelWorld.order(HUNDRED);
    Order masked =
        new Order(
            "P1",
            null,
            null,
            good.method(),
            HUNDRED,
            1,
            false,
            false,
            null,
            null,
            new RefusedException("card", "masked"),
            null,
            null,
            Buyer.UNKNOWN,
            Extras.NONE);
    assertThat(create(masked)).isNull();
    assertThat(world.disk.rows).isEmpty();

    create(good);

    assertThat(create(masked).status()).isEqualTo(APPROVED);
  }

  @Test
  void aReplyAfterTheBudgetIsCalledBackOnce() {
    world.replyDelays.add(Duration.ofSeconds(5));
    Answer first = create();
    pass(60);

    assertThat(first.status()).isEqualTo(UNDEFINED);
    assertThat(first.tid()).isEqualTo(first.reference());
    assertThat(world.callbacks).containsExactly(APPROVED);
    assertThat(world.first.calls).containsExactly("authorize");
  }

  @Test
  void aVerdictThatTheGatewayHungUpOnIsCalledBack() {
    var asked = world.create(0, ModelWorld.order(HUNDRED));
    while (world.disk.rows.isEmpty() || world.disk.rows.get(ModelWorld.KEY).version() < 2) {
      world.network.step(0, Fate.DELIVERED);
    }
    asked.connection.dispose();
    pass(10);

    assertThat(world.callbacks).containsExactly(APPROVED);
  }

  @Test
  void callbacksBackOffUntilDelayToCancelAndStopOnceARepeatIsAnswered() {
    world.takesCallbacks = false;
    loseNextReply();
    create();
    pass(4000);
    int tries = world.callbackTries;
    pass(4000);

    assertThat(tries).isBetween(10, 25).isEqualTo(world.callbackTries);
    assertThat(world.alerts).containsExactly(Alert.CALLBACK_FAILING);
    assertThat(create().status()).isEqualTo(APPROVED);
    assertThat(world.view().concerns()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "https://g.example/payments/P2/callback?id=/P1/",
        "https://g.example/P1/payments/P2/callback",
        "https://P1/callback",
        "https://g.example/payments/P11"
      })
  void aCallbackUrlForAnotherPaymentIsNeverCalled(String url) {
    loseNextReply();
    create(
        new Order(
            "P1",
            null,
            null,
            new PaymentMethod("Visa"),
            HUNDRED,
            1,
            false,
            false,
            null,
            null,
            null,
            new Secret(url),
            null,
            Buyer.UNKNOWN,
            Extras.NONE));
    pass(60);

    assertThat(world.view().status()).isEqualTo("approved");
    assertThat(world.callbackTries).isZero();
    assertThat(world.alerts).containsExactly(Alert.CALLBACK_NOT_ALLOWED);
  }

  @Test
  void onlyNotSentFallsBack() {
    world.first.script.add(REFUSED);
    assertThat(create().acquirer()).isEqualTo("second");

    use(Style.UNIQUE_REFERENCE);
    world.first.script.add(SILENCE);
    assertThat(create().status()).isEqualTo(UNDEFINED);
    assertThat(create().status()).isEqualTo(UNDEFINED);
    assertThat(world.first.count("authorize")).isOne();
    assertThat(world.second.calls).isEmpty();
  }

  @Test
  void withNoRouteLeftItIsUndefinedAndARepeatSendsAgain() {
    world.first.script.add(REFUSED);
    world.second.script.add(REFUSED);

    assertThat(create())
        .extracting(Answer::status, Answer::code)
        .containsExactly(UNDEFINED, "acquirer-unavailable");
    assertThat(create().status()).isEqualTo(APPROVED);
  }

  @Test
  void aSettingDeniesWhatNoRouteCouldSend() {
    world.settings = ModelWorld.settings(true, CancelUnit.EITHER);
    world.restart(0);
    world.first.script.add(REFUSED);
    world.second.script.add(REFUSED);

    assertThat(create())
        .extracting(Answer::status, Answer::code)
        .containsExactly(DENIED, "acquirer-unavailable");
  }

  @ParameterizedTest
  @CsvSource({
    "Elo,BRL,1,No route takes Elo",
    "Visa,USD,1,No route takes Visa in USD",
    "Visa,BRL,13,No route takes Visa in 13 instalments"
  })
  void aDenialForWantOfARouteNamesWhatDidNotMatch(
      String method, String currency, int installments, String message) {
    Answer answer =
        create(ModelWorld.order(method, Money.of("1", currency), installments, false, false));

    assertThat(answer).extracting(Answer::status, Answer::message).containsExactly(DENIED, message);
  }

  @ParameterizedTest
  @CsvSource({"true,0,1", "false,1,0"})
  void sandboxAndLivePaymentsNeverCrossEvenOnFallback(
      boolean sandbox, int liveCalls, int testCalls) {
    world.merchant =
        new Merchant(
            "store",
            List.of(ModelWorld.route(world.first, true), ModelWorld.route(world.second, false)),
            GatewayMode.TOTAL);
    world.first.script.add(REFUSED);
    world.second.script.add(REFUSED);

    create(ModelWorld.order("Visa", HUNDRED, 1, sandbox, false));

    assertThat(world.first.calls).hasSize(liveCalls);
    assertThat(world.second.calls).hasSize(testCalls);
  }

  @Test
  void aCardCheckIsApprovedAndLeavesNoHold() {
    assertThat(create(ModelWorld.order("Visa", HUNDRED, 1, false, true)).status())
        .isEqualTo(APPROVED);
    pass(2);

    assertThat(charge().held).isZero();
    assertThat(code(settle("s", "100"))).isEqualTo("not-approved");
  }

  @Test
  void anAbsentPaymentIsSentAgainOnlyAfterTheWaitAndItsTwinIsVoided() {
    use(Style.NO_GUARD);
    world.requestFates.add(Fate.LOST);
    create();
    pass(8);
    assertThat(create().status()).isEqualTo(UNDEFINED);
    pass(20);
    Answer resent = create();
    world.landLingering();
    pass(60);

    assertThat(resent.status()).isEqualTo(APPROVED);
    assertThat(world.books())
        .hasSize(2)
        .allMatch(entry -> entry.reference.equals(resent.reference()));
    assertThat(world.books())
        .filteredOn(ModelCharge::isAlive)
        .extracting(entry -> entry.id)
        .containsExactly(resent.tid());
    assertThat(world.alerts).containsExactly(Alert.ABANDONED_ATTEMPT_FOUND);
  }

  @Test
  void whereAbsenceCannotBeProvedItIsReversedAndDeniedAndALateApprovalIsCancelled() {
    use(Style.WEBHOOKS_ONLY);
    world.requestFates.add(Fate.LOST);
    create();
    pass(40);
    world.landLingering();
    pass(10);

    assertThat(create())
        .extracting(Answer::status, Answer::code)
        .containsExactly(DENIED, "reversed");
    assertThat(world.first.calls).containsExactly("reverse", "authorize", "cancel");
    assertThat(charge().held).isZero();
  }

  @Test
  void anApprovalForLessThanWasAskedIsDenied() {
    world.first.script.add(new Outcome.Approved(Receipt.of("x"), Money.of("40", "BRL"), false));
    world.first.script.add(new Outcome.Approved(Receipt.NONE));

    assertThat(create().code()).isEqualTo("amount-differs");
    pass(2);
    assertThat(world.first.calls).containsExactly("authorize", "cancel");
  }

  @Test
  void aDeclineThatLeavesAHoldIsFollowedByACancel() {
    world.first.script.add(new Outcome.Declined("risk", "Rejected", Receipt.of("x"), true));
    world.first.script.add(new Outcome.Approved(Receipt.NONE));

    assertThat(create().status()).isEqualTo(DENIED);
    pass(30);
    assertThat(world.first.calls).containsExactly("authorize", "cancel");
  }

  @Test
  void eachNodeMakesNoMoreLookUpsAtOnceThanItsCap() {
    for (int n = 0; n < 20; n++) {
      world.first.script.add(SILENCE);
      create(
          new Order(
              "P" + n,
              null,
              null,
              new PaymentMethod("Visa"),
              HUNDRED,
              1,
              false,
              false,
              null,
              null,
              null,
              null,
              null,
              Buyer.UNKNOWN,
              Extras.NONE));
    }
    IntStream.range(0, 20).forEach(each -> loseNextReply());
    pass(5);

    assertThat(world.first.count("look-up")).isEqualTo(2L * world.settings.concurrentLookUps());
  }

  @Test
  void withTheLedgerDownNothingIsSent() {
    world.disk.down = true;
    var asked = world.create(0, ModelWorld.order(HUNDRED));
    await(asked);

    assertThat(asked.failure).isInstanceOf(LedgerUnavailableException.class);
    assertThat(world.first.calls).isEmpty();
  }

  @Test
  void aResultOutlastsAShortOutageOfTheLedger() {
    world.replyDelays.add(Duration.ofSeconds(1));
    var asked = world.create(0, ModelWorld.order(HUNDRED));
    world.network.deliverAll();
    world.disk.down = true;
    assertThat(await(asked).status()).isEqualTo(UNDEFINED);
    world.disk.down = false;
    pass(5);

    assertThat(world.callbacks).containsExactly(APPROVED);
    assertThat(world.first.calls).containsExactly("authorize");
  }
}
