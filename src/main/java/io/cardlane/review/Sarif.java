package io.cardlane.review;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.net.URI;
import java.nio.file.Path;

/** Findings as SARIF 2.1.0, which code-review tools show beside the lines. */
public final class Sarif {
  private Sarif() {}

  /**
   * @param base files under it are named relative to it
   */
  public static ObjectNode of(LintResult findings, Path base) {
    ObjectNode log =
        JsonNodeFactory.instance
            .objectNode()
            .put("$schema", "https://json.schemastore.org/sarif-2.1.0.json")
            .put("version", "2.1.0");
    ObjectNode run = log.putArray("runs").addObject();
    ArrayNode rules =
        run.putObject("tool").putObject("driver").put("name", "Cardlane").putArray("rules");
    findings.list().stream()
        .map(Finding::rule)
        .distinct()
        .sorted()
        .forEach(
            rule ->
                rules
                    .addObject()
                    .put("id", rule.code())
                    .putObject("shortDescription")
                    .put("text", rule.title()));
    ArrayNode results = run.putArray("results");
    for (Finding finding : findings.list()) {
      ObjectNode result =
          results
              .addObject()
              .put("ruleId", finding.rule().code())
              .put("level", finding.rule().severity());
      // In a SARIF message, brackets would make a link.
      result
          .putObject("message")
          .put("text", Escapes.line(finding.text()).replaceAll("[\\\\\\[\\]]", "\\\\$0"));
      ObjectNode place = result.putArray("locations").addObject().putObject("physicalLocation");
      URI file = Path.of(finding.source().file()).toAbsolutePath().normalize().toUri();
      place
          .putObject("artifactLocation")
          .put("uri", base.toAbsolutePath().toUri().relativize(file).toASCIIString());
      if (finding.source().line() > 0) {
        place.putObject("region").put("startLine", finding.source().line());
      }
    }
    return log;
  }
}
