package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Notice;
import io.cardlane.model.Alert;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.Network.Fate;
import io.cardlane.payment.rules.Answer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A verified webhook about a charge under our reference, which need not be the payment's own. */
class AuthorizationWebhooksTest extends Scenario {
  @ParameterizedTest
  @CsvSource({
    // It was, the webhook says, of this charge, and so it is, under this id.
    "pending, approved, own, approved, own",
    "pending, approved, other, approved, other",
    "pending, declined, own, denied, own",
    "pending, declined, , denied, own",
    "pending, declined, other, pending, own",
    "unknown, approved, own, approved, own",
    "unknown, pending, own, pending, own",
    "unknown, declined, own, denied, own",
    "approved, declined, own, approved, own",
    "approved, pending, own, approved, own",
    "approved, approved, own, approved, own",
    "approved, approved, , approved, own",
    "declined, pending, own, denied, own"
  })
  void changesOnlyWhatIsStillOpen(
      String was, String says, String about, String status, String acquirerId) {
    use(Style.WEBHOOKS_ONLY);
    world.first.script.add(outcome(was, "own"));
    create();

    tellOf(about, new Notice.Authorized(outcome(says, about), HUNDRED));

    assertThat(world.view().status()).isEqualTo(status);
    assertThat(world.view().acquirerId()).isEqualTo(acquirerId);
    assertThat(timeline()).contains("webhook " + says);
    assertThat(world.alerts).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"approved, 100.00, ''", "unknown, 100.00, ''", "approved, 90.00, amount-differs"})
  void oneThatCannotBeBookedHasThePaymentLookedUp(String says, String amount, String concern) {
    createPix();
    world.first.webhooks = notice -> {};
    pass(400);
    world.first.pay();
    String id = charge().id;

    tellOf(id, new Notice.Authorized(outcome(says, id), brl(amount)));

    assertThat(world.view().status()).isEqualTo("approved");
    assertThat(String.join("", concerns())).isEqualTo(concern);
  }

  @Test
  void aCardCheckMayBeForAnyAmount() {
    use(Style.WEBHOOKS_ONLY);
    world.first.script.add(SILENCE);
    world.first.script.add(outcome("approved", "cancel"));
    create(ModelWorld.order("Visa", HUNDRED, 1, false, true));

    tellOf("own", new Notice.Authorized(outcome("approved", "own"), brl("0")));

    assertThat(world.callbacks).containsExactly(Answer.Status.APPROVED);
    assertThat(world.alerts).isEmpty();
  }

  @Test
  void anApprovalOfAnAttemptThatWasProvedAbsentApprovesThePayment() {
    world.requestFates.add(Fate.LOST);
    create();
    pass(30);
    world.first.blind = true;
    world.landLingering();

    tellOf(charge().id, new Notice.Authorized(outcome("approved", charge().id), HUNDRED));

    assertThat(word(settle("s", "100"))).isEqualTo("100");
    assertThat(books()).isEqualTo("0/100/0");
  }

  @Test
  void aSecondChargeIsVoidedOnceAndNewsOfItIsNotBookedOnThePayment() {
    use(Style.NO_GUARD);
    world.requestFates.add(Fate.LOST);
    create();
    pass(30);
    create();
    world.first.blind = true;
    world.landLingering();
    String spare = world.books().get(1).id;

    tellOf(spare, new Notice.Authorized(outcome("approved", spare), HUNDRED));
    tellOf(spare, new Notice.Authorized(outcome("approved", spare), HUNDRED));
    tellOf(
        spare,
        new Notice.Operated(OperationKind.CANCEL, null, outcome("approved", "v"), null, false));

    assertThat(books()).isEqualTo("100/0/0");
    assertThat(ledger()).isEqualTo("100/0/0");
    assertThat(world.first.count("cancel")).isOne();
    assertThat(concern(Alert.ABANDONED_ATTEMPT_FOUND)).contains(spare, "Cardlane voids it");
  }

  @Test
  void afterAResendAPaidChargeWithAnotherIdIsNotThePendingOne() {
    use(Style.NO_GUARD);
    world.requestFates.add(Fate.LOST);
    create(DEBIT);
    pass(30);
    world.first.script.addAll(List.of(new Outcome.Absent(), outcome("pending", "own")));
    create(DEBIT);
    world.first.blind = true;
    world.landLingering();
    ModelCharge first = charge();

    tellOf(
        first.id,
        new Notice.Authorized(new Outcome.Approved(Receipt.of(first.id), HUNDRED, true), HUNDRED));

    assertThat(world.view().status()).isEqualTo("pending");
    assertThat(books()).isEqualTo("0/100/100");
  }

  @Test
  void eachOfTwoSpareChargesIsVoided() {
    create();
    for (String id : List.of("spare-1", "spare-2")) {
      world.first.script.add(outcome("approved", "void"));
      tellOf(id, new Notice.Authorized(outcome("approved", id), HUNDRED));
    }

    assertThat(world.first.count("cancel")).isEqualTo(2);
    assertThat(ledger()).isEqualTo("100/0/0");
  }

  private static Outcome outcome(String word, String id) {
    return switch (word) {
      case "approved" -> new Outcome.Approved(Receipt.of(id));
      case "pending" -> new Outcome.Pending(Receipt.of(id), null);
      case "declined" -> new Outcome.Declined("no", "Declined", Receipt.of(id), false);
      default -> SILENCE;
    };
  }
}
