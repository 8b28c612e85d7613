package io.cardlane.tools.demo;

import io.cardlane.sandbox.TestCard;
import org.jspecify.annotations.Nullable;

/** What the shop's visitor can pay with. */
@SuppressWarnings("ImmutableEnumChecker") // TestCard is a record of strings.
enum Tender {
  MASTERCARD(TestCard.MASTERCARD, "A test card that is approved."),
  VISA(TestCard.VISA, "A test card that is approved."),
  DECLINED(TestCard.DECLINED, "A test card that is declined."),
  PIX(null, "A QR code, which you then pay with one click.");

  final @Nullable TestCard card;
  final String hint;

  Tender(@Nullable TestCard card, String hint) {
    this.card = card;
    this.hint = hint;
  }

  String label() {
    return card == null
        ? "Pix"
        : card.brand() + " ending in " + card.number().substring(card.number().length() - 4);
  }
}
