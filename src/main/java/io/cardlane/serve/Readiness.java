package io.cardlane.serve;

import java.util.Locale;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.ReadinessState;

/** Whether a node should get traffic, and if not, why. */
record Readiness(ApplicationAvailability availability, OpeningLedger ledger) {
  enum State {
    STARTING,
    READY,
    LEDGER_UNAVAILABLE,
    STOPPING;

    String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  State state() {
    if (availability.getLastChangeEvent(ReadinessState.class) == null) {
      return State.STARTING;
    }
    if (availability.getReadinessState() == ReadinessState.REFUSING_TRAFFIC) {
      return State.STOPPING;
    }
    return ledger.ready() ? State.READY : State.LEDGER_UNAVAILABLE;
  }
}
