package io.cardlane.payment.state;

import io.cardlane.model.OperationKind;
import io.cardlane.payment.state.AcquirerSide.Kind;
import java.util.function.Predicate;

/** A payment's totals in minor units, each derived from the entries of its two sides. */
public record Amounts(Payment payment) {
  /** What the acquirer first held or took; the amount asked for while it has not said. */
  public long authorized() {
    return payment
        .acquirer()
        .first(Kind.HELD, entry -> true)
        .map(AcquirerSide.Entry::amount)
        .orElse(payment.terms().amount())
        .minorUnits();
  }

  public long held() {
    return payment.acquirer().held();
  }

  public long captured() {
    return payment.acquirer().total(Kind.CAPTURED);
  }

  public long refunded() {
    return payment.acquirer().total(Kind.REFUNDED);
  }

  public long chargedBack() {
    return payment.acquirer().total(Kind.CHARGED_BACK);
  }

  /** What the shopper is out of pocket. Below zero if the acquirer gave back more than it took. */
  public long kept() {
    return captured() - refunded() - chargedBack();
  }

  /** Whether the money was taken with the authorisation, as with Pix. */
  public boolean isPaidAtOnce() {
    return payment
            .acquirer()
            .total(Kind.CAPTURED, entry -> payment.reference().equals(entry.reference()))
        > 0;
  }

  public long settled() {
    return payment.gateway().total(OperationKind.CAPTURE, told -> true);
  }

  public long refundsConfirmed() {
    return payment.gateway().total(OperationKind.REFUND, told -> true);
  }

  /** The sum of the partial cancels. */
  public CancelledAmount cancelled() {
    return payment.gateway().cancelled(payment.terms().amount(), settled());
  }

  /** Whether nothing is left that the Gateway has neither settled nor cancelled. */
  public boolean isRestCancelled() {
    CancelledAmount cancelled = cancelled();
    return payment.gateway().restCancelled()
        || (cancelled.least() > 0 && cancelled.least() + settled() >= asked());
  }

  /** What the Gateway may yet settle. A cancel whose unit is in doubt takes nothing off it. */
  public long open() {
    Terms terms = payment.terms();
    GatewaySide gateway = payment.gateway();
    if (gateway.verdict() != null
        && (!gateway.isApproved()
            || terms.verificationOnly()
            || isRestCancelled()
            || (terms.mode() == GatewayMode.HOLD && settled() > 0))) {
      return 0;
    }
    CancelledAmount cancelled = cancelled();
    return asked() - Math.min(asked(), settled() + (cancelled.isCertain() ? cancelled.least() : 0));
  }

  /** What was taken, and the Gateway may yet settle. */
  public long awaitingSettlement() {
    return captured() > settled() ? Math.min(captured() - settled(), open()) : 0;
  }

  /** Refunds that the Gateway asked for and the acquirer made, of which it has not been told. */
  public long refundsUnreported() {
    return refundedFor(operation -> payment.gateway().confirmationOf(operation).isEmpty());
  }

  /** Refunds that answer no request of the Gateway's: Cardlane's own, and those made elsewhere. */
  public long otherRefunds() {
    return refunded()
        - refundedFor(operation -> true)
        - payment.gateway().total(OperationKind.REFUND, told -> told.operation() == null);
  }

  /** What this operation's entry says that the acquirer refunded. */
  public long refundedBy(OperationRecord operation) {
    return payment
        .acquirer()
        .total(Kind.REFUNDED, entry -> operation.reference().equals(entry.reference()));
  }

  public long asked() {
    return payment.terms().amount().minorUnits();
  }

  private long refundedFor(Predicate<OperationRecord> test) {
    long sum = 0;
    for (OperationRecord operation : payment.operations()) {
      if (!operation.isOwn() && test.test(operation)) {
        sum += refundedBy(operation);
      }
    }
    return sum;
  }
}
