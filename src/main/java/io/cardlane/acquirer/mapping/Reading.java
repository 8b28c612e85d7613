package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.model.Outcome;

/** What a call's rules make of its reply. */
sealed interface Reading {
  record Ended(Outcome outcome) implements Reading {}

  /**
   * @param variables what the call under {@code then} gains
   */
  record Next(ObjectNode variables) implements Reading {}

  /** The same call goes again, with these values set in its query and its body. */
  record NextPage(Search.Progress progress, JsonNode query, JsonNode fields) implements Reading {}

  static Reading unknown(String reason) {
    return new Ended(new Outcome.Unknown(reason));
  }
}
