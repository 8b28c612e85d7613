package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.state.CancelUnit;
import io.cardlane.payment.state.GatewayMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A payment of 100 that is settled (S), cancelled (X) and refunded (R) in parts, each under a new
 * id. A row gives the answers, then the acquirer's held/captured/refunded, then the open alerts.
 */
class PartsTest extends Scenario {
  private static final Map<Character, OperationKind> KINDS =
      Map.of('S', OperationKind.CAPTURE, 'X', OperationKind.CANCEL, 'R', OperationKind.REFUND);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          TOTAL   | S20             | 20                    | 0/20/0    |
          HOLD    | S20             | 20                    | 0/20/0    |
          PARTIAL | S20             | 20                    | 0/100/0   |
          PARTIAL | S20 S80         | 20 80                 | 0/100/0   |
          PARTIAL | S20 S90         | 20 amount-too-large   | 0/100/0   |
          PARTIAL | S50 S50 S50     | 50 50 50              | 0/100/0   |
          TOTAL   | S50 S50         | 50 50                 | 0/50/0    | request-ambiguous
          HOLD    | S50 S50         | 50 50                 | 0/50/0    |
          TOTAL   | S60 S60         | 60 60                 | 0/60/0    |
          TOTAL   | S100.01         | amount-too-large      | 100/0/0   |
          TOTAL   | S60 X           | 60 ok                 | 0/60/0    |
          TOTAL   | S60 X100        | 60 501                | 0/60/0    |
          TOTAL   | S60 X40         | 60 ok                 | 0/60/0    |
          TOTAL   | S60 X4000       | 60 ok                 | 0/60/0    |
          TOTAL   | S60 X5000       | 60 501                | 0/60/0    |
          TOTAL   | S60 X50         | 60 501                | 0/60/0    | request-ambiguous
          TOTAL   | S100 X          | 100 501               | 0/100/0   |
          TOTAL   | X20 X80         | part ok               | 0/0/0     |
          TOTAL   | X2000 X8000 X10 | part ok ok            | 0/0/0     |
          TOTAL   | X20 S80         | part 80               | 0/80/0    |
          TOTAL   | X2000 S90       | part amount-too-large | 100/0/0   |
          TOTAL   | X6000 X6000     | part part             | 100/0/0   |
          TOTAL   | X6000 X5000     | part 501              | 100/0/0   | request-ambiguous
          TOTAL   | X5000 X5000     | part part             | 100/0/0   | request-ambiguous
          HOLD    | X5000 X5000     | part part             | 100/0/0   |
          PARTIAL | X5000 X5000     | part ok               | 0/0/0     |
          PARTIAL | X50 X50         | part ok               | 0/0/0     |
          PARTIAL | X60 X60         | part part             | 100/0/0   | request-ambiguous
          PARTIAL | X2000 S30       | part 30               | 0/80/0    |
          PARTIAL | X20 S80         | part 80               | 0/80/0    |
          PARTIAL | S30 X7000       | 30 ok                 | 0/100/70  |
          PARTIAL | S30 X2000 S50   | 30 part 50            | 0/100/20  |
          PARTIAL | S30 X20         | 30 501                | 0/100/0   | request-ambiguous
          PARTIAL | S30 X20 X50     | 30 501 ok             | 0/100/70  |
          PARTIAL | S30 R40         | 30 amount-too-large   | 0/100/0   |
          PARTIAL | S30 R30 S70 R70 | 30 30 70 70           | 0/100/100 |
          TOTAL   | X0              | 501                   | 100/0/0   | request-ambiguous
          TOTAL   | X X0 S100       | ok ok not-approved    | 0/0/0     |
          TOTAL   | R10             | amount-too-large      | 100/0/0   |
          """)
  void onAHoldThatIsCapturedOnce(
      GatewayMode mode, String requests, String answers, String books, String alerts) {
    world.use(mode);
    create();

    play(requests, answers, books, alerts);
    if (charge().captured > 0) {
      assertThat(world.first.count("capture")).isOne();
      assertThat(world.first.count("cancel")).as("a cancel here can be a refund").isZero();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          TOTAL   | S20           | 20                  | 80/20/0 |
          HOLD    | S20           | 20                  | 0/20/0  |
          HOLD    | S20 S30       | 20 amount-too-large | 0/20/0  |
          PARTIAL | S20           | 20                  | 80/20/0 |
          TOTAL   | S20 S80       | 20 80               | 0/100/0 |
          TOTAL   | S50 S50       | 50 50               | 50/50/0 | request-ambiguous
          PARTIAL | S50 S50       | 50 50               | 0/100/0 |
          PARTIAL | S30 X2000 S50 | 30 part 50          | 0/80/0  |
          TOTAL   | S60 X         | 60 ok               | 0/60/0  |
          TOTAL   | S60 X10000    | 60 501              | 0/60/0  |
          TOTAL   | S60 X X1000   | 60 ok 501           | 0/60/0  |
          """)
  void onAHoldThatTakesSeveralCaptures(
      GatewayMode mode, String requests, String answers, String books, String alerts) {
    use(Style.NO_GUARD, Trait.MULTIPLE_CAPTURES);
    world.use(mode);
    create();

    play(requests, answers, books, alerts);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          TOTAL   | S80         | 80                  | 0/100/0    | amount-differs
          HOLD    | S80         | 80                  | 0/100/20   |
          PARTIAL | S80         | 80                  | 0/100/0    |
          TOTAL   | S80 S20     | 80 20               | 0/100/0    |
          TOTAL   | S50 S50     | 50 50               | 0/100/0    |
          TOTAL   | S80 S30     | 80 amount-too-large | 0/100/0    | amount-differs
          TOTAL   | S80 X2000   | 80 ok               | 0/100/20   |
          TOTAL   | X2000 S80   | part 80             | 0/100/20   |
          TOTAL   | X19.90      | part                | 0/100/19.9 |
          TOTAL   | X19.90 X30  | part part           | 0/100/49.9 |
          TOTAL   | X2000 X30   | part part           | 0/100/20.3 |
          TOTAL   | X20         | 501                 | 0/100/0    | request-ambiguous
          TOTAL   | X25         | 501                 | 0/100/0    | request-ambiguous
          TOTAL   | X20 X80     | 501 ok              | 0/100/100  |
          TOTAL   | X20 S80     | 501 80              | 0/100/20   |
          TOTAL   | X2000 X8000 | part ok             | 0/100/100  |
          TOTAL   | X100        | ok                  | 0/100/100  |
          TOTAL   | S100 R30 X  | 100 30 501          | 0/100/30   |
          HOLD    | S80 R80 R10 | 80 80 amount-too-large | 0/100/100 |
          """)
  void onMoneyThatIsAlreadyPaid(
      GatewayMode mode, String requests, String answers, String books, String alerts) {
    use(Style.PUSH);
    world.use(mode);
    paidPix();

    play(requests, answers, books, alerts);
    assertThat(world.first.calls).doesNotContain("capture", "cancel");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          MAJOR | X20     | part | 0/100/20   |
          MINOR | X20     | part | 0/100/0.2  |
          MAJOR | X100    | ok   | 0/100/100  |
          MINOR | X100    | part | 0/100/1    |
          MINOR | X100.50 | ok   | 0/100/100  |
          MINOR | X19.90  | part | 0/100/19.9 |
          MINOR | X10000  | ok   | 0/100/100  |
          EITHER | X100.50 | ok  | 0/100/100  |
          """)
  void theSettingSaysWhichUnitACancelIsIn(
      CancelUnit unit, String requests, String answers, String books, String alerts) {
    use(Style.PUSH);
    world.settings = ModelWorld.settings(false, unit);
    world.use(GatewayMode.TOTAL);
    paidPix();

    play(requests, answers, books, alerts);
  }

  @Test
  void settingTheUnitLaterEndsTheDoubtAtTheGatewaysRepeat() {
    use(Style.PUSH);
    paidPix();
    assertThat(word(cancel("20"))).isEqualTo("501");
    world.settings = ModelWorld.settings(false, CancelUnit.MAJOR);
    world.use(GatewayMode.TOTAL);

    assertThat(word(cancel("20"))).isEqualTo("part");
    assertThat(books()).isEqualTo("0/100/20");
    assertThat(concerns()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          PARTIAL | Visa    | S20     | 20                  | 0/20/0  |
          PARTIAL | Visa    | S20 S80 | 20 amount-too-large | 0/20/0  |
          TOTAL   | Maestro | X2000   | 501                 | 0/100/0 | manual-refund-needed
          HOLD    | Maestro | S80     | 80                  | 0/100/0 | manual-refund-needed
          TOTAL   | Visa    | S100 R5 | 100 501             | 0/100/0 |
          """)
  void atAnAcquirerThatCannotRefund(
      GatewayMode mode,
      String method,
      String requests,
      String answers,
      String books,
      String alerts) {
    world.first.traits.remove(Trait.REFUNDS);
    world.use(mode);
    create(ModelWorld.order(method, HUNDRED, 1, false, false));

    play(requests, answers, books, alerts);
  }

  @Test
  void aPaymentKeepsTheModeThatItBeganWith() {
    world.use(GatewayMode.PARTIAL);
    create();
    world.use(GatewayMode.HOLD);

    play("S50 S50", "50 50", "0/100/0", null);
    assertThat(world.view().gatewayMode()).isEqualTo("partial");
    assertThat(world.view().settled()).isEqualTo(HUNDRED);
  }

  @Test
  void eachPartHasAnIdOfItsOwnAndARepeatGetsTheSameOne() {
    world.use(GatewayMode.PARTIAL);
    create();
    List<OperationAnswer> parts =
        List.of(cancel("a", "1000"), cancel("b", "1000"), settle("c", "20"), settle("d", "20"));

    assertThat(parts).doesNotHaveDuplicates();
    assertThat(
            List.of(cancel("a", "1000"), cancel("b", "1000"), settle("c", "20"), settle("d", "20")))
        .isEqualTo(parts);
    assertThat(((OperationAnswer.Done) parts.get(0)).id()).endsWith("-P");
    assertThat(((OperationAnswer.Done) parts.get(1)).id()).endsWith("-P2");
    assertThat(timeline()).filteredOn("cancel partial"::equals).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource({
    "PARTIAL, Visa, S20, payment-never-settled",
    "TOTAL, Maestro, R1, payment-never-settled",
    "TOTAL, Visa, X2000, hold-never-settled"
  })
  void whatIsLeftOpenADayAfterTheAutomaticSettlementRaisesAnAlertUntilItIsSettled(
      GatewayMode mode, String method, String request, String alert) {
    world.use(mode);
    int toAutoSettle =
        create(ModelWorld.order(method, HUNDRED, 1, false, false)).delays().toAutoSettle();
    ask(request, "first");
    pass(toAutoSettle + DAY - 60);
    assertThat(concerns()).isEmpty();

    pass(120);
    assertThat(concerns()).containsExactly(alert);

    settle("rest", method.equals("Visa") ? "80" : "100");
    assertThat(concerns()).isEmpty();
    assertThat(isFinished()).isTrue();
  }

  @Test
  void anUntouchedHoldNeedsNobody() {
    create();

    assertThat(isFinished()).isTrue();
  }

  private void play(String requests, String answers, String books, String alerts) {
    List<String> got = new ArrayList<>();
    for (String request : requests.split(" ")) {
      got.add(word(ask(request, "request " + got.size())));
    }
    pass(60);

    assertThat(String.join(" ", got)).isEqualTo(answers);
    assertThat(books()).isEqualTo(books).isEqualTo(ledger());
    assertThat(String.join(" ", concerns())).isEqualTo(Objects.toString(alerts, ""));
  }

  private OperationAnswer ask(String request, String id) {
    String value = request.length() > 1 ? request.substring(1) : null;
    return await(world.operate(0, KINDS.get(request.charAt(0)), id, value));
  }
}
