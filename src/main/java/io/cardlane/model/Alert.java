package io.cardlane.model;

import java.util.Locale;

/** What a person should look at. The codes are stable: operators' rules match on them. */
public enum Alert {
  ALLOWLIST_INVALID,
  DESTINATION_REFUSED,
  CALLBACK_NOT_ALLOWED,
  CALLBACK_FAILING,
  CARD_NUMBER_RECEIVED,
  BREAKER_OPEN,
  CREDENTIALS_REJECTED,
  ADAPTER_FAILED,
  CERTIFICATE_INVALID,
  LEDGER_UNAVAILABLE,
  UNKNOWN_TOO_LONG,
  UNKNOWN_HOLD,
  HOLD_NOT_RELEASED,
  HOLD_NEVER_SETTLED,
  ABANDONED_ATTEMPT_FOUND,
  AMOUNT_DIFFERS,
  MANUAL_REFUND_NEEDED,
  REFUND_UNREPORTED,
  REFUND_AMBIGUOUS,
  LATE_FAILURE,
  CHARGEBACK,
  WEBHOOKS_SILENT;

  public String code() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
