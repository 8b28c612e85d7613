package io.cardlane.tools.conformance;

/** The cards that VTEX publishes for its suite, which sends them in the clear. */
enum SuiteCard {
  APPROVED("4444333322221111"),
  DENIED("4444333322221112"),
  APPROVED_LATER("4222222222222224"),
  DENIED_LATER("4222222222222225");

  final String number;

  SuiteCard(String number) {
    this.number = number;
  }
}
