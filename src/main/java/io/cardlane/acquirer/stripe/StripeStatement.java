package io.cardlane.acquirer.stripe;

import io.cardlane.acquirer.StatementLayout;
import io.cardlane.acquirer.StatementLayout.Column;
import io.cardlane.acquirer.StatementLayout.RowType;
import java.util.List;
import java.util.Map;

/** The itemised balance report. Its gross amount is in the currency that Stripe pays out. */
final class StripeStatement {
  static final StatementLayout LAYOUT =
      new StatementLayout(
          Map.of(
              Column.ID, List.of("payment_intent_id"),
              Column.TYPE, List.of("reporting_category"),
              Column.AMOUNT, List.of("customer_facing_amount", "gross"),
              Column.CURRENCY, List.of("customer_facing_currency", "currency"),
              Column.REFERENCE, List.of("payment_metadata[reference]"),
              Column.OPERATION, List.of("source_id")),
          Map.of(
              "charge", RowType.CAPTURE,
              "partial_capture_reversal", RowType.RELEASE,
              "refund", RowType.REFUND,
              "refund_failure", RowType.REFUND_REVERSAL,
              "dispute", RowType.CHARGEBACK,
              "dispute_reversal", RowType.CHARGEBACK_REVERSAL));

  private StripeStatement() {}
}
