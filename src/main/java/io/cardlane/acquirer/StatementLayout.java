package io.cardlane.acquirer;

import java.util.List;
import java.util.Map;

/**
 * How to read a statement in CSV. Case, accents and punctuation do not count in names and words.
 *
 * @param columns the headings of each; where a file has several, a row's first filled cell is read
 * @param types what each word in the type column means. Rows with other words are counted and
 *     passed over, since an acquirer adds words of its own
 */
public record StatementLayout(Map<Column, List<String>> columns, Map<String, RowType> types) {
  public enum Column {
    /** The acquirer's id of the payment, or our reference. */
    ID,
    TYPE,
    /** In major units, before fees. */
    AMOUNT,
    CURRENCY,
    /** Optional: our reference of the payment. */
    REFERENCE,
    /** Optional: the id of the refund or chargeback itself, as replies and webhooks give it. */
    OPERATION
  }

  public enum RowType {
    CAPTURE,
    /** The part of a capture's row that was never taken. */
    RELEASE,
    REFUND,
    REFUND_REVERSAL,
    CHARGEBACK,
    CHARGEBACK_REVERSAL,
    /** Fees, payouts and whatever else is no payment's money. */
    IGNORE
  }
}
