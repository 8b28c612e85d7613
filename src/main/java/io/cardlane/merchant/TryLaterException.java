package io.cardlane.merchant;

/** The request may be good, but cannot be taken now. Nothing of it was stored or sent. */
public final class TryLaterException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String code;

  TryLaterException(String code, String message) {
    super(message, null, false, false);
    this.code = code;
  }

  public String code() {
    return code;
  }
}
