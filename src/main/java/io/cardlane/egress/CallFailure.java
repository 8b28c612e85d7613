package io.cardlane.egress;

import io.cardlane.model.Outcome;

/** A call that got no reply. The message is ours, never a library's, so it holds no secret. */
final class CallFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final FailureKind kind;
  private final String reason;

  CallFailure(FailureKind kind, String reason) {
    super(reason, null, false, false);
    this.kind = kind;
    this.reason = reason;
  }

  static CallFailure tooLate() {
    return new CallFailure(FailureKind.HELD_BACK, "its time had passed before it could leave");
  }

  FailureKind kind() {
    return kind;
  }

  String reason() {
    return reason;
  }

  boolean blamesAcquirer() {
    return kind == FailureKind.UNREACHABLE || kind == FailureKind.LOST;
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
          case REFUSED, INVALID, REFUSED_BY_PROXY -> Outcome.Cause.POLICY;
          case UNAUTHORIZED -> Outcome.Cause.CREDENTIALS;
          case HELD_BACK, UNREACHABLE, LOST -> Outcome.Cause.UNAVAILABLE;
        };
    return new Outcome.NotSent(cause, reason);
  }
}
