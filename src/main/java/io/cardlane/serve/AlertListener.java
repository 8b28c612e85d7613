package io.cardlane.serve;

import io.cardlane.model.Alert;

/** Declare one as a bean to hear every alert, for example to page someone. */
@FunctionalInterface
public interface AlertListener {
  /**
   * Called in order on a thread of this listener's own, so it may block. The message is masked as
   * in the log. Alerts are lost to a listener that falls 1,000 behind.
   */
  void onAlert(Alert alert, String message);
}
