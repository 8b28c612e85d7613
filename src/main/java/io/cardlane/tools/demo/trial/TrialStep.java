package io.cardlane.tools.demo.trial;

import java.util.List;

/** One step of a trial and the messages that it took, all masked. */
public record TrialStep(String name, Verdict verdict, String detail, List<Message> messages) {
  public enum Verdict {
    OK,
    /** The acquirer has it, and its result comes later, where a local run cannot see it. */
    ACCEPTED,
    /** Not examined. */
    SKIPPED,
    FAILED
  }

  /**
   * @param head a request's method and URL, or a reply's status
   * @param headers their names only
   */
  public record Message(String from, String to, String head, List<String> headers, String body) {}
}
