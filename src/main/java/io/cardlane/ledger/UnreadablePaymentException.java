package io.cardlane.ledger;

/** The payment exists, but its row cannot be decrypted or parsed. */
public final class UnreadablePaymentException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final transient PaymentKey key;
  private final String reason;

  /**
   * @param reason is logged and shown to the operator, so it must not quote the document
   */
  public UnreadablePaymentException(PaymentKey key, String reason) {
    super("Payment " + key + " cannot be read: " + reason);
    this.key = key;
    this.reason = reason;
  }

  public PaymentKey key() {
    return key;
  }

  public String reason() {
    return reason;
  }
}
