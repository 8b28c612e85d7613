package io.cardlane.tools.replay;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.mapping.MappingInspector;
import io.cardlane.model.Money;
import io.cardlane.model.PaymentMethod;
import io.cardlane.yaml.InvalidFileException;
import io.cardlane.yaml.YamlFile;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns real conversations, already masked, into a file of cases that {@code mapping test} passes.
 */
public final class CaseWriter {
  private static final int LINE_WIDTH = 100;

  /** One real call. Its request is kept only as far as an offline run makes the same. */
  public record RealCall(
      String url, Map<String, String> headers, @Nullable Body body, ObjectNode reply) {}

  private final MappingInspector mapping;
  private final List<ObjectNode> cases = new ArrayList<>();
  private final List<String> leftOut = new ArrayList<>();

  public CaseWriter(MappingInspector mapping) {
    this.mapping = mapping;
  }

  /**
   * @param subject an {@link Authorization}, an {@link Operation} or a {@link Charge}
   */
  public void add(String name, String step, Record subject, List<RealCall> calls, JsonNode facts) {
    ObjectNode saved =
        Body.object().put("name", name).put("step", step).set("given", given(subject));
    ArrayNode written = saved.putArray("calls");
    calls.forEach(call -> written.addObject().set("reply", call.reply()));
    saved.set("expect", facts);
    Optional<List<Replay.Request>> offline = requestsOf(saved);
    if (offline.isEmpty()) {
      leftOut.add(name);
      return;
    }
    for (int i = 0; i < calls.size(); i++) {
      written.set(i, stated(calls.get(i), offline.get().get(i)));
    }
    cases.add(saved);
  }

  public int size() {
    return cases.size();
  }

  /** The cases that mean something else once they are masked, or with made-up credentials. */
  public List<String> leftOut() {
    return List.copyOf(leftOut);
  }

  public String text() {
    return "# Saved from a sandbox by 'cardlane sandbox pay --save', with cards and secrets masked.\n"
        + "# Run it with: cardlane mapping test\n"
        + yaml(cases);
  }

  private Optional<List<Replay.Request>> requestsOf(ObjectNode saved) {
    try {
      Replay replay =
          new Replay(
              SavedCases.read(YamlFile.parse("saved", yaml(List.of(saved))), mapping).get(0));
      return replay.against(mapping).passed() ? Optional.of(replay.requests) : Optional.empty();
    } catch (InvalidFileException pastALimit) {
      return Optional.empty();
    }
  }

  /** Offline there are no real credentials, so no value that both requests share holds one. */
  private static ObjectNode stated(RealCall real, Replay.Request offline) {
    ObjectNode call = Body.object();
    if (real.url().endsWith(offline.line().split(" ", 2)[1])) {
      call.put("request", offline.line());
    }
    real.headers()
        .forEach(
            (name, value) -> {
              if (value.equals(offline.headers().get(name))) {
                call.withObjectProperty("headers").put(name, value);
              }
            });
    shared(Replay.bodyOf(real.body()), offline.body()).ifPresent(body -> call.set("body", body));
    return call.set("reply", real.reply());
  }

  private static Optional<JsonNode> shared(JsonNode real, JsonNode offline) {
    if (real.isObject() && offline.isObject()) {
      ObjectNode both = Body.object();
      real.properties()
          .forEach(
              field ->
                  shared(field.getValue(), offline.path(field.getKey()))
                      .ifPresent(value -> both.set(field.getKey(), value)));
      return Optional.of(both);
    }
    if (real.isArray() && offline.isArray() && real.size() == offline.size()) {
      List<JsonNode> both =
          IntStream.range(0, real.size())
              .mapToObj(i -> shared(real.get(i), offline.get(i)))
              .flatMap(Optional::stream)
              .toList();
      return both.size() == real.size()
          ? Optional.of(JsonNodeFactory.instance.arrayNode().addAll(both))
          : Optional.empty();
    }
    return Optional.of(real).filter(value -> !value.isNull() && value.equals(offline));
  }

  private static ObjectNode given(Record subject) {
    if (subject instanceof Authorization payment) {
      return basics(payment.method(), payment.amount(), payment.reference())
          .set("create", Body.object().put("orderId", payment.orderId()));
    }
    if (subject instanceof Charge charge) {
      return withCharge(basics(charge.method(), charge.amount(), charge.reference()), charge);
    }
    Operation operation = (Operation) subject;
    ObjectNode given =
        basics(operation.charge().method(), operation.amount(), operation.reference())
            .put("now", operation.sentAt().toString())
            .put("operationId", operation.receipt().id());
    operation
        .receipt()
        .notes()
        .forEach((name, value) -> given.withObjectProperty("operationNotes").put(name, value));
    return withCharge(given.removeNulls(), operation.charge());
  }

  private static ObjectNode basics(PaymentMethod method, Money amount, String reference) {
    return Body.object()
        .put("method", method.name())
        .put("amount", amount.amount())
        .put("currency", amount.currency().getCurrencyCode())
        .put("reference", reference);
  }

  private static ObjectNode withCharge(ObjectNode given, Charge charge) {
    ObjectNode known =
        given
            .putObject("charge")
            .put("id", charge.receipt().id())
            .put("reference", charge.reference())
            .put("amount", charge.amount().amount())
            .put("captured", charge.captured().amount())
            .put("refunded", charge.refunded().amount())
            .put("authorizationCode", charge.receipt().authorizationCode())
            .put("nsu", charge.receipt().nsu())
            .put("sentAt", charge.sentAt().toString())
            .removeNulls();
    charge
        .receipt()
        .notes()
        .forEach((name, value) -> known.withObjectProperty("notes").put(name, value));
    charge.claimedIds().stream()
        .sorted()
        .forEach(id -> given.withArrayProperty("claimedIds").add(id));
    return given;
  }

  private static String yaml(List<ObjectNode> cases) {
    StringBuilder text = new StringBuilder("cases:");
    append(text, JsonNodeFactory.instance.arrayNode().addAll(cases), "  ");
    return text.append('\n').toString();
  }

  /** JSON is YAML too, so a value that fits on its line is written as JSON. */
  private static void append(StringBuilder text, JsonNode value, String indent) {
    String json = value.toString();
    if (value.isEmpty() || indent.length() + json.length() <= LINE_WIDTH) {
      text.append(' ').append(json);
    } else if (value.isArray()) {
      value.forEach(
          item -> append(text.append('\n').append(indent).append('-'), item, indent + "  "));
    } else {
      String lead = text.charAt(text.length() - 1) == '-' ? " " : "\n" + indent;
      for (Map.Entry<String, JsonNode> field : value.properties()) {
        String key = field.getKey();
        text.append(lead)
            .append(key.matches("[A-Za-z_][\\w-]*") ? key : TextNode.valueOf(key))
            .append(':');
        append(text, field.getValue(), indent + "  ");
        lead = "\n" + indent;
      }
    }
  }
}
