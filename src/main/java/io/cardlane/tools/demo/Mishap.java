package io.cardlane.tools.demo;

import java.time.Duration;

/** How the shop's visitor can break the acquirer. */
enum Mishap {
  NONE("Healthy", "It answers at once."),
  SLOW("Slow", "It takes 6 s; the connector must answer in 3."),
  DOWN("Down", "It takes no connection for 6 s."),
  LOST("Reply lost", "It does the work, then the connection drops.");

  static final Duration LENGTH = Duration.ofSeconds(6);

  final String label;
  final String hint;

  Mishap(String label, String hint) {
    this.label = label;
    this.hint = hint;
  }
}
