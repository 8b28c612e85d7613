package io.cardlane.tools.replay;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/** Holds a value against the parts of it that a case states. */
final class Differences {
  private Differences() {}

  /**
   * A null is expected to be missing, and a list to have just the stated items.
   *
   * @param typed whether 12 differs from "12", as it does in a JSON body
   */
  static List<String> of(String path, JsonNode expected, JsonNode actual, boolean typed) {
    List<String> found = new ArrayList<>();
    if (expected.isObject() && actual.isObject()) {
      expected
          .properties()
          .forEach(
              field ->
                  found.addAll(
                      of(
                          path + "." + field.getKey(),
                          field.getValue(),
                          actual.path(field.getKey()),
                          typed)));
    } else if (expected.isArray() && actual.isArray() && expected.size() == actual.size()) {
      for (int i = 0; i < expected.size(); i++) {
        found.addAll(of(path + "[" + i + "]", expected.get(i), actual.get(i), typed));
      }
    } else if (!same(expected, actual, typed)) {
      found.add(
          path
              + " is "
              + (actual.isMissingNode() ? "missing" : actual)
              + ", and the case expects "
              + (expected.isNull() ? "none" : expected));
    }
    return found;
  }

  private static boolean same(JsonNode expected, JsonNode actual, boolean typed) {
    if (expected.isNull() || actual.isMissingNode() || actual.isNull()) {
      return expected.isNull() && (actual.isMissingNode() || actual.isNull());
    }
    if (expected.isNumber() && actual.isNumber()) {
      return expected.decimalValue().compareTo(actual.decimalValue()) == 0;
    }
    return expected.isValueNode()
        && actual.isValueNode()
        && (!typed || expected.getNodeType() == actual.getNodeType())
        && expected.asText().equals(actual.asText());
  }
}
