package io.cardlane.ledger;

/** A payment's identity: the Gateway's id counts only within one merchant. */
public record PaymentKey(String merchant, String paymentId) {
  @Override
  public String toString() {
    return merchant + "/" + paymentId;
  }
}
