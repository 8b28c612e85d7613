package io.cardlane.tools.replay;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.OperationKind;
import io.cardlane.yaml.Spelling;
import io.cardlane.yaml.YamlNode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code cases}: what is asked, what the acquirer says, and what that must mean.
 *
 * @param place the file and line
 * @param webhook null unless the step is {@code webhook}
 * @param expected one outcome, or one for each event of a batch
 */
record SavedCase(
    String name,
    String place,
    String step,
    Given given,
    List<Call> calls,
    @Nullable Message webhook,
    boolean verify,
    List<JsonNode> expected) {
  static final String WEBHOOK = "webhook";
  private static final List<String> STEPS =
      List.of(
          "authorize",
          "capture",
          "cancel",
          "refund",
          "lookUp",
          "capture.lookUp",
          "cancel.lookUp",
          "refund.lookUp",
          "totals",
          "reverse",
          "probe",
          WEBHOOK);

  /** What a request must have, of which any part may be left open, and the reply to it. */
  record Call(
      @Nullable String request,
      Map<String, String> headers,
      JsonNode body,
      int status,
      Message reply) {}

  record Message(Map<String, String> headers, String body) {
    /** A body that is written as text is sent as it stands, which a signature needs. */
    static Message of(YamlNode node) {
      Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
      headers.putAll(Given.texts(node.get("headers")));
      YamlNode body = node.get("body");
      return new Message(
          headers, body.isMap() || body.isList() ? body.json().toString() : body.raw().orElse(""));
    }
  }

  static SavedCase of(YamlNode node, Capabilities can) {
    String step =
        node.get("step").required("name one of " + String.join(", ", STEPS)).text().orElse("probe");
    if (!STEPS.contains(step)) {
      node.get("step").reject("is no step of a mapping; " + Spelling.hint(step, STEPS));
    }
    boolean hook = step.equals(WEBHOOK);
    node.keys("name", "step", "given", hook ? WEBHOOK : "calls", "expect");
    YamlNode webhook =
        hook
            ? node.get(WEBHOOK)
                .required("add its headers and body")
                .keys("headers", "body", "verify")
            : null;
    YamlNode expect =
        node.get("expect").required("say what it must give, like '{outcome: approved}'");
    List<YamlNode> outcomes = expect.isList() ? expect.list() : List.of(expect);
    outcomes.forEach(each -> each.keys(OutcomeFacts.KEYS).get("outcome").required());
    return new SavedCase(
        node.get("name").text().orElse(step),
        node.file() + ":" + node.line(),
        step,
        new Given(node.get("given"), can, kindOf(step).isPresent()),
        node.get("calls").list().stream().map(SavedCase::call).toList(),
        webhook == null ? null : Message.of(webhook),
        webhook == null || webhook.get("verify").bool().orElse(true),
        outcomes.stream().map(YamlNode::json).toList());
  }

  Exchange ask(Adapter adapter) {
    Caller caller = given.caller(adapter);
    return switch (step) {
      case "authorize" -> adapter.authorize(caller, given.authorization());
      case "lookUp" -> adapter.lookUp(caller, given.charge());
      case "totals" -> adapter.totals(caller, given.charge());
      case "reverse" -> adapter.reverse(caller, given.charge());
      case "probe" -> adapter.probe(caller);
      default -> {
        Operation operation = given.operation(kindOf(step).orElseThrow());
        yield step.endsWith(".lookUp")
            ? adapter.lookUp(caller, operation)
            : adapter.perform(caller, operation);
      }
    };
  }

  private static Optional<OperationKind> kindOf(String step) {
    return Stream.of(OperationKind.values())
        .filter(kind -> step.startsWith(kind.label()))
        .findFirst();
  }

  private static Call call(YamlNode node) {
    node.keys("request", "headers", "body", "reply");
    YamlNode reply =
        node.get("reply").required("add its status and body").keys("status", "headers", "body");
    return new Call(
        node.get("request").text().orElse(null),
        Given.texts(node.get("headers")),
        node.get("body").json(),
        reply.get("status").integer(100, 599).orElse(200),
        Message.of(reply));
  }
}
