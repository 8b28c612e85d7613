package io.cardlane.payment;

import static io.cardlane.model.OperationKind.REFUND;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.StatementLayout.RowType;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.Resolution.Finding;
import io.cardlane.payment.rules.StatementRow;
import io.cardlane.payment.state.Amounts;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReconcileStatementTest extends ReconcileScenario {
  @Test
  void rowsThatTheBooksHaveChangeNothingAndRowsThatAreMissingProveNothing() {
    settled();
    refund("r1", "30");
    refund("r2", "20");
    long version = version();

    assertThat(read("capture 100", "refund 20", "refund 30 " + refundId(0))).isEqualTo("CHECKED");
    assertThat(read("refund 20")).isEqualTo("CHECKED");
    assertThat(read("capture 100 c", "capture 100 c")).isEqualTo("CHECKED");
    assertThat(readAs(world.payment().reference(), "capture 100")).isEqualTo("CHECKED");
    assertThat(version()).isEqualTo(version);
  }

  @Test
  void aSecondEqualRefundIsBookedOnceHoweverOftenItIsRead() {
    settled();
    refund("r", "20");

    assertThat(readTwice("refund 20", "refund 20")).isEqualTo("amount-differs 80.00/60.00");
    assertThat(timeline()).contains("reconcile statement");
    assertThat(world.alerts).containsExactly(Alert.AMOUNT_DIFFERS);
  }

  @Test
  void idsTellEqualRefundsApartAcrossStatementsAndRepeatedRowsWithinOne() {
    settled();
    refund("r", "20");

    assertThat(readTwice("refund 20 x", "refund 20 x")).isEqualTo("amount-differs 80.00/60.00");
    assertThat(readTwice("refund 20 y")).isEqualTo("amount-differs 80.00/40.00");
  }

  @Test
  void aRefundWithOurReferenceForItsIdIsMatchedByItsAmount() {
    world.first.namesRefunds = false;
    settled();
    refund("r", "20");
    long version = version();

    assertThat(read("refund 20 x")).isEqualTo("CHECKED");
    assertThat(version()).isEqualTo(version);
  }

  @Test
  void aSmallerRefundInTheNextStatementIsNotTakenForPartOfTheLast() {
    settled();
    read("refund 20");

    assertThat(readTwice("refund 15")).isEqualTo("amount-differs 100.00/65.00");
  }

  @Test
  void rowsNameThePartsOfASumThatTotalsShowed() {
    world.first.namesRefunds = false;
    settled();
    inThePortal(REFUND, 2000);
    inThePortal(REFUND, 1500);
    inThePortal(REFUND, 500);
    reconcile();

    assertThat(readTwice("refund 20", "refund 15 x")).isEqualTo("amount-differs 100.00/60.00");
    assertThat(readTwice("refund 5 y")).isEqualTo("amount-differs 100.00/60.00");
    assertThat(readTwice("refund 5 z")).isEqualTo("amount-differs 100.00/55.00");
    assertThat(readTwice("refund 10")).isEqualTo("amount-differs 100.00/45.00");
  }

  @Test
  void neitherOfTwoEqualRowsBecomesASumForALaterStatement() {
    settled();
    read("refund 20", "refund 20");

    assertThat(readTwice("refund 15")).isEqualTo("amount-differs 100.00/45.00");
  }

  @Test
  void aRowIsNoPartOfASmallerSumOrOfARefundOfOurs() {
    world.first.namesRefunds = false;
    settled();
    refund("r", "50");
    inThePortal(REFUND, 500);
    reconcile();

    assertThat(readTwice("refund 10")).isEqualTo("amount-differs 50.00/35.00");
  }

  @Test
  void aRefundOfAnotherAmountUnderOurIdAlertsAndBooksNothing() {
    settled();
    refund("r", "20");

    assertThat(readTwice("refund 25 " + refundId(0))).isEqualTo("amount-differs 80.00/75.00");
    assertThat(concern(Alert.AMOUNT_DIFFERS))
        .isEqualTo(
            "a statement has 25.00 BRL for refund %s where the ledger has 20.00 BRL", refundId(0));
    assertThat(ledger()).isEqualTo("0/100/20");
  }

  @Test
  void aRefundBeyondWhatIsLeftAlertsAndBooksNothing() {
    settled();
    refund("r", "20");

    assertThat(readTwice("refund 80.01")).isEqualTo("amount-differs 80.00/-0.01");
    assertThat(ledger()).isEqualTo("0/100/20");
    read("refund 80");
    assertThat(ledger()).isEqualTo("0/100/100");
  }

  @Test
  void aChargebackIsBookedOnceWhetherOrNotAWebhookToldOfIt() {
    settled();
    world.postWebhook(
        world.first,
        new Notice("e", null, charge().id, new Notice.Chargeback(ModelAcquirer.money(4000))));
    pass(5);
    resolve(Finding.HANDLED, null);

    assertThat(readTwice("chargeback 40 d1")).isEqualTo("CHECKED");
    assertThat(readTwice("chargeback 40 d2")).isEqualTo("chargeback 100.00/20.00");
    assertThat(new Amounts(world.payment()).chargedBack()).isEqualTo(8000);
    assertThat(world.alerts).containsExactly(Alert.CHARGEBACK, Alert.CHARGEBACK);
  }

  @Test
  void aWebhookThatComesAfterTheStatementDoesNotBookItsChargebackAgain() {
    settled();
    read("chargeback 40 d1");
    Notice.Chargeback forty = new Notice.Chargeback(ModelAcquirer.money(4000));

    world.postWebhook(world.first, new Notice("late", null, charge().id, forty));
    pass(5);
    assertThat(new Amounts(world.payment()).chargedBack()).isEqualTo(4000);

    world.postWebhook(world.first, new Notice("another", null, charge().id, forty));
    pass(5);
    assertThat(new Amounts(world.payment()).chargedBack()).isEqualTo(8000);
  }

  @Test
  void aCaptureThatTheBooksLackIsBooked() {
    create();

    assertThat(readTwice("capture 100", "refund 30")).isEqualTo("amount-differs 0.00/70.00");
    assertThat(ledger()).isEqualTo("0/100/30");
  }

  @Test
  void aCaptureAloneIsSaved() {
    create();
    read("capture 60");

    assertThat(ledger()).isEqualTo("0/60/0");
  }

  @Test
  void aCaptureAboveTheHoldAlertsAndBooksNothing() {
    create();

    assertThat(readTwice("capture 10000")).isEqualTo("amount-differs 0.00/10000.00");
    assertThat(ledger()).isEqualTo("100/0/0");
  }

  @Test
  void aCaptureOfAnotherAmountAlertsAndHasTheAcquirerAskedButMovesNothing() {
    create();
    settle("s", "80");

    assertThat(read("capture 100", "release 20")).isEqualTo("CHECKED");
    assertThat(readTwice("capture 100")).isEqualTo("amount-differs 80.00/100.00");
    assertThat(readTwice("capture 79")).isEqualTo("amount-differs 80.00/79.00");
    pass(5);
    assertThat(world.first.count("totals")).isOne();
    assertThat(ledger()).isEqualTo("0/80/0");
    assertThat(books()).isEqualTo("0/80/0");
  }

  @Test
  void ofSeveralCapturesOnlyWhatExceedsTheBooksCounts() {
    world.first.traits.add(Trait.MULTIPLE_CAPTURES);
    create();
    settle("s", "30");
    long version = version();

    read("capture 10");
    read("capture 30");
    assertThat(version()).isEqualTo(version);
    readTwice("capture 30", "capture 20");
    assertThat(ledger()).isEqualTo("50/50/0");
  }

  @Test
  void aReversalCancelsItsRowAndAlertsIfTheBooksStillHaveTheMoney() {
    settled();
    refund("r", "20");
    String id = refundId(0);

    assertThat(read("refund 30", "refund_reversal 30 x")).isEqualTo("CHECKED");
    assertThat(read("chargeback 9 d", "chargeback_reversal 9")).isEqualTo("CHECKED");
    assertThat(read("refund_reversal 20 other", "refund_reversal 21")).isEqualTo("CHECKED");
    assertThat(read("refund 20 " + id, "refund_reversal 20 " + id, "refund 20 " + id))
        .isEqualTo("CHECKED");
    assertThat(readTwice("refund_reversal 20 " + id)).isEqualTo("amount-differs 80.00/100.00");
    assertThat(concern(Alert.AMOUNT_DIFFERS)).endsWith("refund of 20.00 BRL was reversed");
    assertThat(ledger()).isEqualTo("0/100/20");
  }

  @Test
  void anOlderStatementDoesNotBringBackARefundThatFailedSince() {
    use(Style.WEBHOOKS_ONLY);
    settled();
    refund("r", "20");
    String id = refundId(0);
    world.postWebhook(world.first, world.first.failRefund(charge(), id));
    pass(5);

    assertThat(read("refund 20 " + id)).isEqualTo("late-failure 80.00/100.00");
    assertThat(read("refund 20")).isEqualTo("late-failure 80.00/100.00");
    read("refund 5", "chargeback 20");
    assertThat(new Amounts(world.payment()).kept()).isEqualTo(7500);
  }

  @Test
  void aRefusedRefundDoesNotHideTheEqualOneThatCausedTheRefusal() {
    world.first.statesTotals = false;
    settled();
    world.first.script.add(new Outcome.Declined("no", "Refused"));
    refund("r", "20");
    pass(5);

    assertThat(read("refund 20")).isEqualTo("amount-differs 100.00/80.00");
    assertThat(read("refund 20 x", "refund 20 y")).isEqualTo("amount-differs 100.00/60.00");
  }

  @Test
  void anotherChargeUnderOurReferenceAlerts() {
    settled();

    assertThat(readAs("second", "capture 100", "release 1", "refund 10", "chargeback 20"))
        .isEqualTo("amount-differs 100.00/169.00");
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("a charge, second, that the ledger");
    assertThat(ledger()).isEqualTo("0/100/0");
  }

  @Test
  void aChargeIsKnownByAnIdThatItsAdapterNoted() {
    Receipt receipt = Receipt.of("sale").withNote("tid", "T7");
    world.first.script.add(new Outcome.Approved(receipt, HUNDRED, true));
    create(ModelWorld.order("Maestro", HUNDRED, 1, false, false));

    assertThat(readAs("T7", "capture 100")).isEqualTo("CHECKED");
  }

  @Test
  void moneyForADeniedPaymentAlerts() {
    create(ModelWorld.order(ModelAcquirer.DECLINED));

    assertThat(readTwice("capture 13")).isEqualTo("amount-differs 0.00/13.00");
    assertThat(ledger()).isEqualTo("0/0/0");
  }

  @Test
  void aRowInAnotherCurrencyAlertsAndBooksNothing() {
    settled();
    List<StatementRow> rows = List.of(new StatementRow(RowType.REFUND, Money.of("5", "USD"), null));

    assertThat(read(charge().id, rows)).isEqualTo("amount-differs 100.00/100.00");
    assertThat(concern(Alert.AMOUNT_DIFFERS)).contains("5.00 USD on a payment of 100.00 BRL");
  }

  @Test
  void aPaymentWithAnOpenCallIsNotChecked() {
    loseNextReply();
    world.create(0, ModelWorld.order(HUNDRED));
    world.network.deliverAll();

    assertThat(read("capture 100")).isEqualTo("BUSY");
  }

  private String refundId(int index) {
    return List.copyOf(charge().refunds.keySet()).get(index);
  }

  private String readTwice(String... rows) {
    String first = read(rows);
    long version = version();
    assertThat(read(rows)).isEqualTo(first);
    assertThat(version()).as("the version after a second reading").isEqualTo(version);
    return first;
  }

  private String read(String... rows) {
    return readAs(charge().id, rows);
  }

  /** A row is its type, its amount and perhaps its id. */
  private String readAs(String id, String... rows) {
    return read(
        id,
        Stream.of(rows)
            .map(row -> row.split(" "))
            .map(
                cells ->
                    new StatementRow(
                        RowType.valueOf(cells[0].toUpperCase(Locale.ROOT)),
                        Money.of(cells[1], "BRL"),
                        cells.length > 2 ? cells[2] : null))
            .toList());
  }

  private String read(String id, List<StatementRow> rows) {
    return told(
        result(world.nodes[0].checks.againstStatement(ModelWorld.KEY, world.payment(), id, rows)));
  }
}
