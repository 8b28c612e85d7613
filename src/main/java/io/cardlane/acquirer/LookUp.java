package io.cardlane.acquirer;

import io.cardlane.model.OperationKind;
import java.util.Locale;

/** What a look-up asks about. */
public enum LookUp {
  AUTHORIZATION,
  CAPTURE,
  CANCEL,
  REFUND;

  public static LookUp of(OperationKind kind) {
    return valueOf(kind.name());
  }

  public String label() {
    return this == AUTHORIZATION ? "authorisation" : name().toLowerCase(Locale.ROOT);
  }
}
