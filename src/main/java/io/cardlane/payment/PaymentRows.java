package io.cardlane.payment;

import static java.util.Objects.requireNonNull;

import io.cardlane.ledger.Claim;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.ledger.UnreadablePaymentException;
import io.cardlane.payment.rules.Ownership;
import io.cardlane.payment.rules.TimerRule;
import io.cardlane.payment.state.Documents;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Terms;
import io.cardlane.payment.state.UnreadableDocumentException;
import java.time.Instant;
import java.util.List;
import reactor.core.publisher.Mono;

/** Turns a payment into its row in the ledger, and back. */
public final class PaymentRows {
  private PaymentRows() {}

  /**
   * @throws UnreadableDocumentException if the row's document is damaged
   */
  public static Payment parse(PaymentRow row) {
    return Documents.read(row.document());
  }

  /** The acquirers' ids that the row's payment owns. */
  public static List<Claim> claims(PaymentRow row) {
    return Ownership.claims(row.key(), parse(row));
  }

  /**
   * Sets a row aside if it cannot be parsed, and then fails with {@link
   * UnreadablePaymentException}.
   */
  static Mono<Payment> read(PaymentStore store, PaymentRow row) {
    try {
      return Mono.just(parse(row));
    } catch (UnreadableDocumentException damaged) {
      String reason = requireNonNull(damaged.getMessage());
      return store
          .setAside(row, reason)
          .then(Mono.error(new UnreadablePaymentException(row.key(), reason)));
    }
  }

  static PaymentRow of(PaymentKey key, Payment payment, long version, Instant now) {
    Terms terms = payment.hasTerms() ? payment.terms() : null;
    Instant dueAt = TimerRule.dueAt(payment);
    List<PaymentView.Concern> concerns = Views.concerns(payment);
    return new PaymentRow(
        key,
        version,
        payment.reference(),
        terms == null ? null : terms.orderId(),
        terms == null ? null : terms.transactionId(),
        payment.authorization().id(),
        dueAt,
        concerns.isEmpty() ? null : concerns.get(0).since(),
        dueAt == null && concerns.isEmpty() ? now : null,
        Documents.write(payment));
  }
}
