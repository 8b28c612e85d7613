package io.cardlane.payment.state;

/** A stored document that cannot be parsed. The message never quotes it. */
public final class UnreadableDocumentException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  UnreadableDocumentException(String reason) {
    super(reason);
  }
}
