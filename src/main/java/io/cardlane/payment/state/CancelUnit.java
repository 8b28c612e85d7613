package io.cardlane.payment.state;

/** The unit of a cancellation's {@code value}, which VTEX's documents leave in doubt. */
public enum CancelUnit {
  EITHER,
  MAJOR,
  MINOR
}
