package io.cardlane.payment;

import static io.cardlane.model.OperationKind.CANCEL;
import static io.cardlane.model.OperationKind.CAPTURE;
import static io.cardlane.model.OperationKind.REFUND;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.state.Confirmation;
import io.cardlane.payment.state.Delivery;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.payment.state.PartialCancel;
import io.cardlane.payment.state.Payment;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.Disposable;
import reactor.core.publisher.Mono;

/** A request meets another whose answer is on its way, was never written, or was cut by a crash. */
class AnswersInDoubtTest extends Scenario {
  @Test
  void aCancelWaitsToLearnWhetherASettlementWasHeard() {
    create();
    Disposable settlement = stall(CAPTURE, "s", "100");

    assertThat(word(cancel(null))).isEqualTo("operation-in-progress");

    settlement.dispose();
    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(books()).isEqualTo("0/100/100");
  }

  @ParameterizedTest
  @CsvSource({"100, , 501", "60, , ok", "60, 5000, 501"})
  void aCancelAfterACrashHidASettlementReturnsNothingAndSaysSo(
      String settled, String value, String answer) {
    create();
    crashWhileAnswering(CAPTURE, "s", settled);

    assertThat(word(cancel(value))).isEqualTo(answer);
    assertThat(books()).isEqualTo("0/" + settled + "/0");
    assertThat(concern(Alert.REQUEST_AMBIGUOUS)).contains(settled + ".00 BRL must go back");
  }

  @ParameterizedTest
  @CsvSource({"CAPTURE, 30, 30", "REFUND, 30, 30", "CANCEL, 3000, part"})
  void anEqualRequestWaitsWhileTheFirstIsBeingAnswered(
      OperationKind kind, String value, String answer) {
    inPartialMode(kind);
    Disposable first = stall(kind, "a", value);
    String books = books();

    assertThat(word(await(world.operate(1, kind, "b", value)))).isEqualTo("operation-in-progress");

    // Nobody heard of the first, so the second is its retry.
    first.dispose();
    pass(5);
    assertThat(word(await(world.operate(1, kind, "b", value)))).isEqualTo(answer);
    assertThat(books()).isEqualTo(books);
    assertThat(concerns()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "CAPTURE, 30, 30, request-ambiguous",
    "REFUND, 30, 30, refund-ambiguous",
    "CANCEL, 3000, part, request-ambiguous"
  })
  void anEqualRequestAfterACrashIsTakenForARetryAndFlagged(
      OperationKind kind, String value, String answer, String alert) {
    inPartialMode(kind);
    crashWhileAnswering(kind, "a", value);
    String books = books();

    assertThat(word(await(world.operate(1, kind, "b", value)))).isEqualTo(answer);
    assertThat(books()).isEqualTo(books);
    assertThat(concerns()).containsExactly(alert);

    // That answer was heard, so the next is a new part.
    await(world.operate(1, kind, "c", value));
    assertThat(books() + " " + world.view().settled())
        .isEqualTo(
            switch (kind) {
              case CAPTURE -> "0/100/0 60.00 BRL";
              case REFUND -> "0/100/60 100.00 BRL";
              case CANCEL -> "0/100/60 0.00 BRL";
            });
  }

  @Test
  void ofTwoEqualCancelsTheRetryIsOfTheOneThatWasNotHeard() {
    inPartialMode(CANCEL);
    OperationAnswer first = cancel("a", "2000");
    stall(CANCEL, "b", "2000").dispose();
    pass(5);

    OperationAnswer retry = cancel("c", "2000");

    assertThat(retry).isNotEqualTo(first).isEqualTo(cancel("c", "2000"));
    assertThat(books()).isEqualTo("0/100/40");
    assertThat(timeline()).filteredOn("cancel partial"::equals).hasSize(2);
  }

  @Test
  void anEqualCancelWaitsWhileTheFirstAwaitsTheAcquirer() {
    inPartialMode(CANCEL);
    world.replyDelays.addAll(List.of(Duration.ZERO, Duration.ofSeconds(2)));
    var first = world.operate(0, CANCEL, "a", "2000");
    pass(1);

    assertThat(word(cancel("b", "2000"))).isEqualTo("part");
    assertThat(word(first.answer)).isEqualTo("part");
    assertThat(books()).isEqualTo("0/100/40");
  }

  @Test
  void anEqualRefundWaitsWhileTheFirstAwaitsTheAcquirer() {
    settled();
    world.replyDelays.add(Duration.ofSeconds(2));
    var first = world.operate(0, REFUND, "a", "20");
    pass(1);

    assertThat(refund("b", "20"))
        .isInstanceOf(OperationAnswer.Done.class)
        .isNotEqualTo(first.answer);
    assertThat(books()).isEqualTo("0/100/40");
  }

  @Test
  void aRetryUnderANewIdNeedNotWaitForARequestThatHasFailed() {
    settled();
    world.first.script.add(REFUSED);
    refund("a", "20");
    var retry = world.operate(0, REFUND, "b", "20");
    world.network.deliverAll();

    assertThat(word(retry.answer)).isEqualTo("20");
  }

  @Test
  void aRetryUnderANewIdTakesOverTheRefundThatIsUnknown() {
    settled();
    loseNextReply();
    refund("a", "20");
    goSilent();
    pass(5);

    assertThat(word(refund("b", "20"))).isEqualTo("awaiting-acquirer");
    assertThat(world.view().operations().get(1).requestId()).isEqualTo("b");

    world.first.script.clear();
    pass(60);
    assertThat(word(refund("c", "20"))).isEqualTo("20");
    assertThat(world.view().operations().get(1).requestId()).isEqualTo("c");
    assertThat(books()).isEqualTo("0/100/20");
  }

  @Test
  void nothingIsReleasedForASettlementThatMayNotBeHeard() {
    use(Style.UNIQUE_REFERENCE, Trait.MULTIPLE_CAPTURES);
    world.use(GatewayMode.HOLD);
    create();

    stall(CAPTURE, "s", "20").dispose();
    pass(30);

    assertThat(books()).isEqualTo("80/20/0");
  }

  @Test
  void aCancelThatComesBeforeItsCreateDeniesIt() {
    assertThat(word(cancel(null))).isEqualTo("ok");

    assertThat(create().code()).isEqualTo("cancelled");
    assertThat(world.first.calls).isEmpty();
    assertThat(timeline()).containsExactly("cancel received", "create received");
  }

  @Test
  void partsThatCancelAllOfAPendingPaymentDenyIt() {
    createPix();

    cancel("a", "2000");
    assertThat(word(cancel("b", "8000"))).isEqualTo("ok");

    assertThat(create(ModelWorld.order("Pix", HUNDRED, 1, false, false)).code())
        .isEqualTo("cancelled");
    assertThat(charge().unpaid).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"CAPTURE, 0.01, 0.01", "CANCEL, 0.01, part"})
  void aPaymentTakesFiveHundredAnswers(OperationKind kind, String value, String answer) {
    inPartialMode(CAPTURE);
    Payment payment = world.payment();
    // Making them all by request would take seconds.
    for (int n = 0; n < 499; n++) {
      Delivery heard = new Delivery();
      heard.markReported();
      if (n % 2 == 0) {
        Money cent = brl("0.01");
        payment.gateway().add(new Confirmation("s" + n, CAPTURE, cent, cent, "i", null, heard));
      } else {
        payment
            .gateway()
            .put(new PartialCancel("c" + n, new BigDecimal("0.01"), Instant.EPOCH, heard), null);
      }
    }
    store(payment);

    assertThat(word(await(world.operate(0, kind, "last", value)))).isEqualTo(answer);
    assertThat(word(await(world.operate(0, kind, "more", value)))).isEqualTo("too-many-operations");
    assertThat(word(await(world.operate(0, kind, "last", value)))).isEqualTo(answer);
  }

  @Test
  void ofTwoEqualSettlementsTheRetryIsOfTheOneThatACrashHid() {
    inPartialMode(CAPTURE);
    settle("a", "30");
    crashWhileAnswering(CAPTURE, "b", "30");

    settle("c", "30");

    assertThat(world.view().settled()).isEqualTo(brl("60"));
    assertThat(concern(Alert.REQUEST_AMBIGUOUS)).contains("c was taken for a repeat of b");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anApprovalIsCalledBackOnlyIfNoCreateCarriedIt(boolean anotherCarriedIt) {
    if (anotherCarriedIt) {
      create();
    }
    hangUpOnCreate();
    pass(10);
    assertThat(world.callbacks).hasSize(anotherCarriedIt ? 0 : 1);
  }

  @Test
  void anApprovalThatNobodyHeardIsDeniedByACancel() {
    world.takesCallbacks = false;
    hangUpOnCreate();

    cancel(null);

    assertThat(create().code()).isEqualTo("cancelled");
    assertThat(settle("s", "100"))
        .isEqualTo(new OperationAnswer.Failed("not-approved", "The payment is cancelled"));
  }

  private void hangUpOnCreate() {
    Disposable connection =
        world
            .nodes[0]
            .payments
            .create(world.merchant, ModelWorld.order(HUNDRED), answer -> Mono.never())
            .subscribe();
    pass(1);
    connection.dispose();
  }

  /** A paid Pix, settled if it is to be refunded. */
  private void inPartialMode(OperationKind next) {
    use(Style.PUSH);
    world.use(GatewayMode.PARTIAL);
    paidPix();
    if (next == REFUND) {
      settle("s", "100");
    }
  }
}
