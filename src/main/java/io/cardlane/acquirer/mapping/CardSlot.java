package io.cardlane.acquirer.mapping;

import io.cardlane.model.Card;
import io.cardlane.model.CardToken;
import io.cardlane.yaml.YamlNode;
import java.util.Optional;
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

  @Nullable CardToken of(Card card) {
    return switch (this) {
      case NUMBER -> card.number();
      case HOLDER -> card.holder();
      case SECURITY_CODE -> card.securityCode();
    };
  }
}
