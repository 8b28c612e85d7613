package io.cardlane.acquirer.contract;

import io.cardlane.acquirer.LookUp;

/** What the rules can ask of an adapter. */
public enum Step {
  AUTHORIZE,
  CAPTURE,
  CANCEL,
  REFUND,
  REVERSE,
  FIND_PAYMENT,
  FIND_CAPTURE,
  FIND_CANCEL,
  FIND_REFUND,
  TOTALS,
  PROBE;

  /** Starts a case, whose name reads on from the step's. */
  public Case that(String name) {
    return new Case(this, name);
  }

  static Step of(LookUp lookUp) {
    return lookUp == LookUp.AUTHORIZATION ? FIND_PAYMENT : valueOf("FIND_" + lookUp);
  }

  boolean movesMoney() {
    return compareTo(REVERSE) <= 0;
  }
}
