package io.cardlane.acquirer.mapping;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Text;
import io.cardlane.model.CardNumbers;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import io.cardlane.yaml.YamlNode;
import java.util.Currency;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where a reply keeps its ids, codes and amounts: a call's {@code read}, and a rule's own keys.
 * What is taken gets stored, so each value must have the shape of its kind.
 */
record Details(Map<String, Template> templates, String place) {
  static final List<String> OF_REPLY =
      List.of(
          "id",
          "authorizationCode",
          "nsu",
          "notes",
          "code",
          "message",
          "minorAmount",
          "majorAmount",
          "captured",
          "holdRemains",
          "redirect",
          "app",
          "pix",
          "invoice");
  static final List<String> OF_EVENT =
      Stream.concat(
              OF_REPLY.stream(),
              Stream.of(
                  "eventId", "reference", "chargeId", "operationReference", "currency", "late"))
          .toList();

  private static final int MAX_PAYLOAD = 64 << 10;
  private static final Set<String> HOLD_ENDED = Set.of("expired", "cancelled");

  static Details of(YamlNode node, List<String> keys, Scope scope) {
    Map<String, Template> templates = new HashMap<>();
    keys.stream()
        .filter(key -> node.get(key).isPresent())
        .forEach(key -> templates.put(key, Template.of(node.get(key), scope)));
    YamlNode message = node.get("message");
    if (message.isPresent() && !Phrase.of(message, scope).isLiteral()) {
      message.reject(
          "must be fixed text, because a reply's own words may hold card data; pass its code as 'code'");
    }
    node.get("notes").map();
    node.get("units").choice(TotalsDetails.Unit.class);
    if (node.get("app").isPresent()) {
      node.get("app").keys("name", "payload").get("name").required();
    }
    if (node.get("invoice").isPresent()) {
      node.get("invoice").keys("url", "line", "barCode").get("url").required();
    }
    return new Details(templates, Expression.place(node));
  }

  Details overriddenBy(Details other) {
    Map<String, Template> merged = new HashMap<>(templates);
    merged.putAll(other.templates);
    return new Details(merged, other.place);
  }

  Details with(String key, @Nullable String value) {
    return overriddenBy(
        new Details(
            Map.of(
                key, input -> value == null ? MissingNode.getInstance() : TextNode.valueOf(value)),
            place));
  }

  boolean has(String key) {
    return templates.containsKey(key);
  }

  JsonNode get(String key, Input input) {
    Template template = templates.get(key);
    return template == null ? JsonNodeFactory.instance.nullNode() : template.render(input);
  }

  Outcome outcome(Meaning meaning, Input input, Units units, @Nullable Currency currency) {
    return switch (meaning) {
      case APPROVED ->
          new Outcome.Approved(
              receipt(input),
              amount(input, units, currency),
              Expression.isTrue(get("captured", input)));
      case DECLINED ->
          new Outcome.Declined(
              code(input, "declined"),
              get("message", input).asText("Declined by the acquirer"),
              receipt(input),
              Expression.isTrue(get("holdRemains", input)));
      case PENDING -> new Outcome.Pending(receipt(input), action(input));
      case ABSENT -> new Outcome.Absent();
      case FOUND -> TotalsDetails.read(this, input, units, requireNonNull(currency));
      case TRY_LATER -> Outcomes.tryLater(code(input, place));
      case UNAUTHORIZED -> Outcomes.badSetUp(code(input, place));
      case BLOCKED ->
          new Outcome.NotSent(
              Outcome.Cause.POLICY, "Secure Proxy refused the call (" + place + ")");
      case UNKNOWN, NEXT, CHARGEBACK, LOOK_UP ->
          new Outcome.Unknown(place + " leaves it open (" + code(input, "no code") + ")");
    };
  }

  /**
   * On a refused operation the codes {@code expired} and {@code cancelled} end the hold, so only
   * the mapping may say them. The same word taken from a reply is passed on in capitals.
   */
  Outcome ofOperation(Outcome outcome, Input input) {
    return outcome instanceof Outcome.Declined refusal
            && HOLD_ENDED.contains(refusal.code())
            && !code(input.emptied(), "").equals(refusal.code())
        ? new Outcome.Declined(
            refusal.code().toUpperCase(Locale.ROOT),
            refusal.message(),
            refusal.receipt(),
            refusal.holdRemains())
        : outcome;
  }

  @Nullable Money amount(Input input, Units units, @Nullable Currency currency) {
    if (currency == null) {
      return null;
    }
    boolean minor = has("minorAmount");
    JsonNode value = get(minor ? "minorAmount" : "majorAmount", input);
    Money amount = Fields.amount(value, minor ? units.decimals(currency) : 0, currency);
    if (amount == null && !value.isNull()) {
      throw new EvaluationException(
          place, "what was read is no amount in " + (minor ? "minor" : "major") + " units");
    }
    return amount;
  }

  private String code(Input input, String otherwise) {
    String code = Fields.code(get("code", input));
    return code.isEmpty() ? otherwise : code;
  }

  private Receipt receipt(Input input) {
    Map<String, String> notes = new HashMap<>();
    get("notes", input)
        .properties()
        .forEach(
            note -> {
              String value =
                  note.getValue().isBoolean()
                      ? note.getValue().asText()
                      : Fields.id(note.getValue());
              if (value != null && !CardNumbers.isOne(value)) {
                notes.put(note.getKey(), value);
              }
            });
    return new Receipt(
        Fields.id(get("id", input)),
        Fields.serial(get("authorizationCode", input)),
        Fields.serial(get("nsu", input)),
        Map.copyOf(notes));
  }

  private @Nullable ShopperAction action(Input input) {
    if (has("redirect")) {
      return new ShopperAction.Redirect(link(get("redirect", input)));
    }
    if (has("pix")) {
      return new ShopperAction.Pix(payload(get("pix", input)));
    }
    if (has("app")) {
      JsonNode app = get("app", input);
      return new ShopperAction.PaymentApp(
          payload(app.path("name")), app.has("payload") ? payload(app.path("payload")) : "{}");
    }
    if (has("invoice")) {
      JsonNode invoice = get("invoice", input);
      return new ShopperAction.Invoice(
          link(invoice.path("url")), digits(invoice.path("line")), digits(invoice.path("barCode")));
    }
    return null;
  }

  private String link(JsonNode value) {
    String link = Fields.link(value);
    if (link == null) {
      throw new EvaluationException(place, "the shopper's URL is missing or is no web address");
    }
    return link;
  }

  private String payload(JsonNode value) {
    String text = Phrase.textOf(value);
    if (text.isEmpty() || text.length() > MAX_PAYLOAD) {
      throw new EvaluationException(place, "what the shopper needs is missing or over 64 KiB");
    }
    return text;
  }

  private static @Nullable String digits(JsonNode value) {
    String digits = Text.digits(value.asText(""));
    return digits.isEmpty() || CardNumbers.isOne(digits) ? null : digits;
  }
}
