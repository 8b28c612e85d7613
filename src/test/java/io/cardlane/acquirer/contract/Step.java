package io.cardlane.acquirer.contract;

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
  PROBE;

  /** Starts a case, whose name reads on from the step's. */
  public Case that(String name) {
    return new Case(this, name);
  }

  boolean movesMoney() {
    return compareTo(REVERSE) <= 0;
  }
}
