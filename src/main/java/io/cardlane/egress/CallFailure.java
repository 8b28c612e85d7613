package io.cardlane.egress;

import io.cardlane.model.Outcome;

/** A call that got no reply. The message is ours, never a library's, so it holds no secret. */
final class CallFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  enum Kind {
    /** The allowlist, or a rule of the client, forbids it. */
    REFUSED,
    /** The account's credentials earn no token. */
    UNAUTHORIZED,
    /** This node did not try, which says nothing new about the acquirer. */
    HELD_BACK,
    /** No connection, or no token. */
    UNREACHABLE,
    /** The only kind after which the other side may have read the request. */
    LOST
  }

  private final Kind kind;
  private final String reason;

  CallFailure(Kind kind, String reason) {
    super(reason, null, false, false);
    this.kind = kind;
    this.reason = reason;
  }

  Kind kind() {
    return kind;
  }

  String reason() {
    return reason;
  }

  boolean blamesAcquirer() {
    return kind == Kind.UNREACHABLE || kind == Kind.LOST;
  }

  /**
   * @param moneyMayHaveMoved by this call or by an earlier one of its conversation
   */
  Outcome outcome(boolean moneyMayHaveMoved) {
    if (moneyMayHaveMoved) {
      return new Outcome.Unknown(reason);
    }
    Outcome.Cause cause =
        switch (kind) {
          case REFUSED -> Outcome.Cause.POLICY;
          case UNAUTHORIZED -> Outcome.Cause.CREDENTIALS;
          case HELD_BACK, UNREACHABLE, LOST -> Outcome.Cause.UNAVAILABLE;
        };
    return new Outcome.NotSent(cause, reason);
  }
}
