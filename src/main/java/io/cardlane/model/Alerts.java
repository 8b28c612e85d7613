package io.cardlane.model;

/** Where alerts go: the log, a metric and the console. Raising one never blocks. */
@FunctionalInterface
public interface Alerts {
  void raise(Alert alert, String message);
}
