package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.mapping.MappingInspector.Evaluation;
import io.cardlane.model.Lane;
import io.cardlane.yaml.YamlNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One request of the mapping, the rules for its reply, and the calls that may follow it. */
final class MappedCall {
  private static final int MAX_IN_A_ROW = 10;

  /** A request's URL and body with their values filled in, before authentication. */
  record Draft(String method, String url, @Nullable Body body) {
    /** The request for another page: these values replace any of the same name. */
    Draft with(JsonNode query, JsonNode fields) {
      Body changed =
          body != null && fields instanceof ObjectNode more
              ? new Body(body.fields().deepCopy().setAll(more), body.isForm())
              : body;
      return new Draft(method, RequestLine.withQuery(url, query), changed);
    }

    @Override
    public String toString() {
      return "[draft]";
    }
  }

  final Position position;
  final boolean preparatory;
  final Headers headers;
  final Replies replies;
  final List<MappedCall> then;
  final List<MappedCall> lookUps;

  /** The card tokens of the body, by their JSON pointers. */
  final Map<String, CardSlot> slots = new LinkedHashMap<>();

  private final String title;
  private final Lane lane;
  private final Evaluation origin;
  private final @Nullable Expression when;
  private final RequestLine line;
  private final @Nullable Template body;
  private final boolean isForm;

  private MappedCall(YamlNode node, String title, Position position, Common common) {
    Purpose purpose = position.purpose();
    boolean authorizes = purpose == Purpose.AUTHORIZE;
    node.keys(purpose.keys(position.number() == 1));
    this.position = position;
    this.title = title;
    preparatory = position.isPreparatory(node);
    Scope scope = common.account().with(position.shape());
    when = node.get("when").isPresent() ? Expression.of(node.get("when"), scope) : null;
    YamlNode request = node.get("request");
    origin =
        new Evaluation(
            Evaluation.Kind.CALL,
            Expression.place(request),
            request.path(),
            request.raw().orElse(""),
            "");
    line = RequestLine.of(node, scope, common);
    headers = Headers.of(node.get("headers"), authorizes ? scope.marking(CardSlot.marks()) : scope);
    isForm = node.get("form").isPresent();
    YamlNode fields = node.get(isForm ? "form" : "json");
    body = fields.isPresent() ? Template.of(fields, scope, "", authorizes ? slots : null) : null;
    lane = slots.isEmpty() && headers.marks().findAny().isEmpty() ? Lane.DIRECT : Lane.SECURE;
    replies = new Replies(node, position, common);
    then = listOf(node.get("then"), title, position.after(node), common);
    lookUps =
        purpose == Purpose.OPERATE
            ? listOf(node.get("lookUp"), title + " look-up", Purpose.FIND_OPERATION, common)
            : List.of();
    check(node, fields);
  }

  /** One call, or a list of them of which the first that applies is made. */
  static List<MappedCall> listOf(YamlNode node, String title, Purpose purpose, Common common) {
    return listOf(node, title, Position.first(purpose), common);
  }

  private static List<MappedCall> listOf(
      YamlNode node, String title, Position position, Common common) {
    if (node.isPresent() && position.number() > MAX_IN_A_ROW) {
      node.reject("is past the limit of " + MAX_IN_A_ROW + " calls in a row");
      return List.of();
    }
    return variants(node).stream()
        .map(variant -> new MappedCall(variant, title, position, common))
        .toList();
  }

  static List<YamlNode> variants(YamlNode step) {
    return step.isMap() ? List.of(step) : step.list();
  }

  /** These calls and all that may follow them. */
  static Stream<MappedCall> withFollowers(List<MappedCall> calls) {
    return calls.stream().flatMap(call -> Stream.concat(Stream.of(call), withFollowers(call.then)));
  }

  static Optional<MappedCall> first(List<MappedCall> calls, Input input) {
    return calls.stream().filter(call -> call.when == null || call.when.holds(input)).findFirst();
  }

  /**
   * A card goes only down a row of calls that has a place for it, and such a row gets nothing else.
   */
  static List<MappedCall> taking(boolean card, List<MappedCall> calls) {
    return calls.stream()
        .filter(
            call ->
                call.lane == Lane.SECURE
                    ? card
                    : call.then.isEmpty() ? !card : !taking(card, call.then).isEmpty())
        .toList();
  }

  Lane lane() {
    return lane;
  }

  /** Whether losing its reply leaves the acquirer's books in doubt. */
  boolean movesMoney() {
    return position.purpose().movesMoney()
        && !(preparatory && position.purpose() == Purpose.AUTHORIZE);
  }

  boolean hasHolderInForm() {
    return isForm && slots.containsValue(CardSlot.HOLDER);
  }

  Endpoint endpoint(AdapterType.Setup setup) {
    return new Endpoint(lane, line.method(), line.pattern(setup), title);
  }

  Draft draft(AdapterType.Setup setup, Input input) {
    input.note(() -> origin);
    return new Draft(line.method(), line.url(setup, input), body(input));
  }

  private boolean sendsNumber() {
    return slots.containsValue(CardSlot.NUMBER)
        || headers.marks().anyMatch(CardSlot.NUMBER.mark()::equals);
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
    List<MappedCall> row = withFollowers(List.of(this)).toList();
    if (position.number() == 1
        && row.stream().anyMatch(call -> call.lane == Lane.SECURE)
        && row.stream().noneMatch(MappedCall::sendsNumber)) {
      fields.reject("has card tokens but not $card.number");
    }
  }
}
