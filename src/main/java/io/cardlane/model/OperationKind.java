package io.cardlane.model;

import java.util.Locale;

/** What can be done to an authorised payment. */
public enum OperationKind {
  CAPTURE,
  CANCEL,
  REFUND;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
