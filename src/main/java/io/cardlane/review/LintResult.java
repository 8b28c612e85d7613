package io.cardlane.review;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Comparator;
import java.util.List;

/** Errors first, and then by file and line. */
public record LintResult(List<Finding> list) {
  public LintResult {
    list =
        list.stream()
            .distinct()
            .sorted(
                Comparator.comparing((Finding finding) -> !finding.rule().isError())
                    .thenComparing(finding -> finding.source().file())
                    .thenComparingInt(finding -> finding.source().line())
                    .thenComparing(Finding::rule))
            .toList();
  }

  public List<Finding> errors() {
    return list.stream().filter(finding -> finding.rule().isError()).toList();
  }

  public List<Finding> warnings() {
    return list.stream().filter(finding -> !finding.rule().isError()).toList();
  }

  /** "1 error, 3 warnings". */
  public String tally() {
    return Escapes.count(errors().size(), "error", "errors")
        + ", "
        + Escapes.count(warnings().size(), "warning", "warnings");
  }

  public ObjectNode json() {
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("errors", errors().size())
            .put("warnings", warnings().size());
    ArrayNode items = json.putArray("findings");
    for (Finding finding : list) {
      items
          .addObject()
          .put("severity", finding.rule().severity())
          .put("rule", finding.rule().code())
          .put("file", finding.source().file())
          .put(
              "line",
              finding.source().line() == 0 ? null : Integer.valueOf(finding.source().line()))
          .put("entry", finding.entry())
          .put("message", finding.message());
    }
    return json;
  }
}
