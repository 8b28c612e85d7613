package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.model.Lane;
import io.cardlane.yaml.YamlNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One request of the mapping, and the rules for its reply. */
final class MappedCall {
  /** A request with its values filled in, before authentication. */
  record Draft(String method, String url, Map<String, String> headers, @Nullable Body body) {
    @Override
    public String toString() {
      return "[draft]";
    }
  }

  final Purpose purpose;
  final String title;
  final Replies replies;
  final List<MappedCall> lookUps;
  final Map<String, CardSlot> slots = new LinkedHashMap<>();

  private final @Nullable Expression when;
  private final RequestLine line;
  private final Headers headers;
  private final @Nullable Template body;
  private final boolean isForm;

  private MappedCall(YamlNode node, String title, Purpose purpose, Common common) {
    node.keys(purpose.keys());
    this.purpose = purpose;
    this.title = title;
    Scope scope = common.account().with(purpose.shape());
    when = node.get("when").isPresent() ? Expression.of(node.get("when"), scope) : null;
    line = RequestLine.of(node, scope, common.urls(), common.secrets());
    headers = Headers.of(node.get("headers"), scope);
    isForm = node.get("form").isPresent();
    YamlNode fields = node.get(isForm ? "form" : "json");
    body =
        fields.isPresent()
            ? Template.of(fields, scope, "", purpose == Purpose.AUTHORIZE ? slots : null)
            : null;
    replies = new Replies(node, purpose, common);
    lookUps =
        purpose == Purpose.OPERATE
            ? listOf(node.get("lookUp"), title + " look-up", Purpose.FIND_OPERATION, common)
            : List.of();
    check(node, fields);
  }

  /** One call, or a list of them of which the first that applies is made. */
  static List<MappedCall> listOf(YamlNode node, String title, Purpose purpose, Common common) {
    List<YamlNode> variants = node.isMap() ? List.of(node) : node.list();
    return variants.stream()
        .map(variant -> new MappedCall(variant, title, purpose, common))
        .toList();
  }

  Lane lane() {
    return slots.isEmpty() ? Lane.DIRECT : Lane.SECURE;
  }

  boolean hasHolderInForm() {
    return isForm && slots.containsValue(CardSlot.HOLDER);
  }

  boolean applies(Input input) {
    return when == null || when.holds(input);
  }

  Endpoint endpoint(AdapterType.Setup setup) {
    return new Endpoint(lane(), line.method(), line.pattern(setup), title);
  }

  Draft draft(AdapterType.Setup setup, Input input) {
    return new Draft(
        line.method(), line.url(setup, input), headers.render(input, Map.of()), body(input));
  }

  private @Nullable Body body(Input input) {
    if (body == null) {
      return null;
    }
    if (body.render(input) instanceof ObjectNode fields) {
      return new Body(fields, isForm);
    }
    throw new EvaluationException(line.target().place(), "the body is not an object");
  }

  private void check(YamlNode node, YamlNode fields) {
    if (isForm && node.get("json").isPresent()) {
      fields.reject("cannot stand beside json; keep one");
    } else if (fields.isPresent()
        && !fields.isMap()
        && (fields.isList() || !Phrase.isExpression(fields.raw().orElse("")))) {
      fields.reject("must hold 'field: value' lines, or one expression that gives an object");
    } else if (fields.isPresent() && line.method().equals("GET")) {
      fields.reject(
          "cannot be sent with GET; put its values in the query, like ?reference={$reference}");
    }
    if (lane() == Lane.SECURE && !line.method().equals("POST")) {
      node.get("request")
          .reject("carries a card, so it must be a POST: Secure Proxy forwards nothing else");
    }
    if (lane() == Lane.SECURE && !slots.containsValue(CardSlot.NUMBER)) {
      fields.reject("has card tokens but not $card.number");
    }
  }
}
