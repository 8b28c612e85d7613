package io.cardlane.reconcile;

import io.cardlane.payment.rules.Difference;

/** Hears from a run as it goes, on the run's own thread. */
public interface RunListener {
  void found(Difference difference);

  /**
   * @param what is being counted, such as "payments read"
   * @param total 0 while it is not known
   */
  void progress(String what, long done, long total);
}
