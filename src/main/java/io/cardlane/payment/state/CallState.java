package io.cardlane.payment.state;

import static java.util.Objects.requireNonNull;

import java.util.EnumSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Where an authorisation or an operation stands, and the only ways in which that may change. */
public enum CallState {
  /** The acquirer does not have it: it never left, or it was proved absent. */
  UNSENT,
  SENDING,
  UNKNOWN,
  PENDING,
  APPROVED,
  DECLINED,
  /** The acquirer withdrew a success, and may try it again by itself. */
  TAKEN_BACK;

  private static final Map<CallState, Set<CallState>> TRANSITIONS =
      Map.of(
          UNSENT, EnumSet.of(SENDING, PENDING, APPROVED, DECLINED),
          SENDING, EnumSet.of(UNSENT, UNKNOWN, PENDING, APPROVED, DECLINED, TAKEN_BACK),
          UNKNOWN, EnumSet.of(UNSENT, SENDING, PENDING, APPROVED, DECLINED, TAKEN_BACK),
          PENDING, EnumSet.of(UNSENT, APPROVED, DECLINED, TAKEN_BACK),
          APPROVED, EnumSet.of(TAKEN_BACK),
          DECLINED, EnumSet.of(APPROVED),
          TAKEN_BACK, EnumSet.of(APPROVED, DECLINED));

  public boolean mayBecome(CallState next) {
    return requireNonNull(TRANSITIONS.get(this)).contains(next);
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
