package io.cardlane.acquirer.cielo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.model.Money;
import java.util.Currency;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Cielo's field names drift in case, so they are looked up without regard to it. */
record CieloJson(JsonNode node) {
  private static final Currency BRL = Currency.getInstance("BRL");

  JsonNode get(String name) {
    JsonNode exact = node.get(name);
    if (exact != null) {
      return exact;
    }
    return node.properties().stream()
        .filter(field -> field.getKey().equalsIgnoreCase(name))
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(MissingNode.getInstance());
  }

  CieloJson in(String name) {
    return new CieloJson(get(name));
  }

  /** Some codes are written with a space, as in "BP 900". */
  String code(String name) {
    return Fields.code(TextNode.valueOf(get(name).asText("").replace(" ", "")));
  }

  @Nullable Money amount(String name) {
    return Fields.amount(get(name), 2, BRL);
  }

  /** Cielo leaves out a running total that is zero. Null if it is there and is no amount. */
  @Nullable Money amountOrZero(String name) {
    return get(name).isMissingNode() || get(name).isNull() ? Money.zero(BRL) : amount(name);
  }

  @Override
  public String toString() {
    return "[reply]";
  }
}
