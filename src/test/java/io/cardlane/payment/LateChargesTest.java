package io.cardlane.payment;

import static io.cardlane.model.OperationKind.CAPTURE;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.model.Alert;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.Answer;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Charges that turn up after Cardlane has given them up. */
class LateChargesTest extends Scenario {
  @Test
  void aChargeAtTheFirstRouteThatTurnsUpAfterAFallbackIsVoidedThere() {
    world.requestFates.add(Fate.LOST);
    create();
    pass(30);
    world.requestFates.addAll(List.of(Fate.DELIVERED, Fate.REFUSED));
    assertThat(create().acquirer()).isEqualTo("second");

    world.landLingering();
    pass(60);

    assertThat(books(world.first.books)).isEqualTo("0/0/0");
    assertThat(books(world.second.books)).isEqualTo("100/0/0");
    assertThat(concern(Alert.ABANDONED_ATTEMPT_FOUND)).contains("at first");
  }

  @Test
  void aSpareHoldThatSomebodyCapturedIsRefunded() {
    use(Style.NO_GUARD);
    world.requestFates.add(Fate.LOST);
    create();
    pass(30);
    create();
    world.landLingering();
    ModelCharge spare = world.books().get(1);
    world.first.script.add(new Outcome.Approved(Receipt.of(spare.id)));
    world.first.inThePortal(spare, CAPTURE, spare.amount);

    pass(3 * DAY);

    assertThat(books()).isEqualTo("100/100/100");
    assertThat(world.first.performed)
        .extracting(each -> each.kind().label() + " " + each.charge().captured())
        .containsExactly("cancel 0.00 BRL", "refund 100.00 BRL");
    assertThat(timeline()).contains("void declined", "void approved");
  }

  @Test
  void aSpareChargeWithNoIdIsLeftToAPerson() {
    world.requestFates.add(Fate.LOST);
    create();
    pass(30);
    world.requestFates.addAll(List.of(Fate.DELIVERED, Fate.REFUSED));
    create();

    world.first.script.add(new Outcome.Approved(Receipt.NONE));
    pass(60);

    assertThat(concern(Alert.ABANDONED_ATTEMPT_FOUND)).contains("voided by hand");
    assertThat(world.first.count("cancel")).isZero();
  }

  @Test
  void anAttemptThatWasProvedAbsentIsWatchedForADayEverMoreSlowly() {
    world.requestFates.add(Fate.LOST);
    create();
    pass(DAY - 3600);
    assertThat(world.view().nextWorkAt()).isNotNull();

    pass(3 * 3600);

    assertThat(world.view().nextWorkAt()).isNull();
    assertThat(world.first.count("look-up")).isBetween(40L, 60L);
    assertThat(world.first.soughtCharges).allMatch(sought -> sought.sentAt().equals(Network.START));
  }

  @ParameterizedTest
  @CsvSource({"Pix, 1800, 100", "Pix, 20000, 0", "BankInvoice, 20000, 100"})
  void whatExpiredIsWatchedForAnHourAndAnInvoiceUntilItIsDue(
      String method, long paidAfter, String found) {
    use(Style.PUSH, Trait.INVOICE_REFUNDS);
    create(ModelWorld.order(method, HUNDRED, 1, false, false));
    charge().unpaid = false;
    pass(paidAfter);
    assertThat(world.view().status()).isEqualTo("denied");

    charge().captured = charge().amount;
    pass(2 * 3600);

    assertThat(books()).isEqualTo("0/100/" + found);
  }

  @Test
  void aPendingPaymentThatNobodyCancelsIsDeniedAndWithdrawn() {
    Answer answer = createPix();
    assertThat(answer.code()).isEqualTo("pending");
    pass(answer.delays().toCancel() + DAY - 60);
    assertThat(world.view().status()).isEqualTo("pending");

    pass(120);

    assertThat(world.view().code()).isEqualTo("expired");
    assertThat(charge().unpaid).isFalse();
  }

  @Test
  void aPixThatIsPaidAsItIsWithdrawnGoesBackAtOnce() {
    createPix();
    world.first.webhooks = notice -> {};
    pass(400);
    world.first.pay();
    world.first.script.add(DECLINE);

    assertThat(word(cancel(null))).isEqualTo("ok");
    assertThat(books()).isEqualTo("0/100/100");
  }

  @Test
  void aDeadNodesCallIsNotProvedAbsentWhileItMayStillBeRunning() {
    world.requestFates.add(Fate.LOST);
    world.create(0, ModelWorld.order(HUNDRED));
    world.network.deliverAll();
    world.restart(0);

    // Its lease, a whole call begun as that ran out, and the wait for absence: 6 + 6 + 8 s.
    pass(19);
    assertThat(world.view().status()).isEqualTo("unknown");
    pass(10);

    assertThat(timeline()).contains("recover unknown", "recover absent");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aChargeThatTurnsUpAfterItsReversalWasSentIsReleased(boolean reversalConfirmed) {
    world.first.traits.remove(Trait.PROVES_ABSENCE);
    world.requestFates.add(Fate.LOST);
    create();
    if (!reversalConfirmed) {
      goSilent();
    }
    pass(60);
    world.first.script.clear();

    world.landLingering();
    pass(600);

    assertThat(create().code()).isEqualTo("reversed");
    assertThat(books()).isEqualTo("0/0/0");
  }

  @Test
  void afterASpareChargeNoFurtherAttemptIsMade() {
    world.requestFates.add(Fate.LOST);
    create();
    pass(30);
    Runnable first = world.lingering.remove(0);
    world.requestFates.addAll(List.of(Fate.DELIVERED, Fate.REFUSED, Fate.LOST));
    create();
    world.second.script.addAll(Collections.nCopies(12, SILENCE));
    first.run();
    pass(3000);

    assertThat(create().code()).isEqualTo("abandoned-attempt");
    assertThat(books()).isEqualTo("0/0/0");
  }
}
