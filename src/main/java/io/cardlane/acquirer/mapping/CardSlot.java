package io.cardlane.acquirer.mapping;

import io.cardlane.model.Card;
import io.cardlane.model.CardToken;
import io.cardlane.yaml.YamlNode;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The three card tokens. A mapping says where each goes; no expression ever sees one. */
enum CardSlot {
  NUMBER("number"),
  HOLDER("holder"),
  SECURITY_CODE("securityCode");

  private final String field;

  CardSlot(String field) {
    this.field = field;
  }

  static Optional<CardSlot> named(String field) {
    return Stream.of(values()).filter(slot -> slot.field.equals(field)).findFirst();
  }

  /** The slot that a value such as {@code $card.number} stands for. */
  static Optional<CardSlot> written(YamlNode node) {
    String text = node.isMap() || node.isList() ? "" : node.raw().orElse("").strip();
    return text.startsWith("$card.") ? named(text.substring("$card.".length())) : Optional.empty();
  }

  /** The names under which they may stand in a header. */
  static Set<String> marks() {
    return Stream.of(values()).map(CardSlot::mark).collect(Collectors.toSet());
  }

  /** The tokens that this card has, by those names. */
  static Map<String, CardToken> tokensOf(Card card) {
    Map<String, CardToken> tokens = new HashMap<>();
    for (CardSlot slot : values()) {
      Optional.ofNullable(slot.of(card)).ifPresent(token -> tokens.put(slot.mark(), token));
    }
    return tokens;
  }

  String mark() {
    return "card." + field;
  }

  @Nullable CardToken of(Card card) {
    return switch (this) {
      case NUMBER -> card.number();
      case HOLDER -> card.holder();
      case SECURITY_CODE -> card.securityCode();
    };
  }
}
