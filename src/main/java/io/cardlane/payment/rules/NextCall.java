package io.cardlane.payment.rules;

import io.cardlane.model.Outcome;

/** An outbound call that a rule asks for. It is made only after the rule's change is on disk. */
public interface NextCall {
  /** The step of every call that only reads. */
  String LOOK_UP = "look-up";

  /** Its name in timelines and metrics. */
  String step();

  /** What the timeline calls this outcome. */
  default String label(Outcome outcome) {
    return outcome.label();
  }

  /** Books what came of it. */
  void take(Change change, Outcome outcome);
}
