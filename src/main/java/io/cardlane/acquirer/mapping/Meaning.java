package io.cardlane.acquirer.mapping;

/** What a rule says of a reply or an event. */
enum Meaning {
  APPROVED("approved"),
  DECLINED("declined"),
  PENDING("pending"),
  NEXT("next"),
  ABSENT("absent"),
  FOUND("found"),
  UNKNOWN("unknown"),
  TRY_LATER("tryLater"),
  UNAUTHORIZED("unauthorized"),
  BLOCKED("blocked"),
  CHARGEBACK("chargeback"),
  LOOK_UP("lookUp");

  final String key;

  Meaning(String key) {
    this.key = key;
  }

  /** Whether it tells the state of a payment or an operation that the acquirer holds. */
  boolean isResult() {
    return this == APPROVED || this == DECLINED || this == PENDING;
  }
}
