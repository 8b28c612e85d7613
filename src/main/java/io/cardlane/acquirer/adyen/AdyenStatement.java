package io.cardlane.acquirer.adyen;

import io.cardlane.acquirer.StatementLayout;
import io.cardlane.acquirer.StatementLayout.Column;
import io.cardlane.acquirer.StatementLayout.RowType;
import java.util.List;
import java.util.Map;

/** The settlement details report. Its gross amounts are in the payment's own currency. */
final class AdyenStatement {
  static final StatementLayout LAYOUT =
      new StatementLayout(
          Map.of(
              Column.ID, List.of("Psp Reference"),
              Column.TYPE, List.of("Type"),
              Column.AMOUNT, List.of("Gross Credit (GC)", "Gross Debit (GC)"),
              Column.CURRENCY, List.of("Gross Currency"),
              Column.REFERENCE, List.of("Merchant Reference"),
              Column.OPERATION, List.of("Modification Reference")),
          Map.of(
              "Settled", RowType.CAPTURE,
              "Refunded", RowType.REFUND,
              "RefundedReversed", RowType.REFUND_REVERSAL,
              "Chargeback", RowType.CHARGEBACK,
              "SecondChargeback", RowType.CHARGEBACK,
              "ChargebackReversed", RowType.CHARGEBACK_REVERSAL));

  private AdyenStatement() {}
}
