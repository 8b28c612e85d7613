package io.cardlane.protocol.request;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.merchant.TestSuite;
import io.cardlane.model.Card;
import io.cardlane.model.CardNumbers;
import io.cardlane.model.CardToken;
import io.cardlane.model.Extras;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.RefusedException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The {@code card} of a Create. No more of its number than the BIN gets any further. */
final class CardFields {
  private static final int MAX_TOKEN_LENGTH = 512;
  private static final int MAX_DOCUMENT_LENGTH = 32;
  private static final int MAX_BIN_LENGTH = 8;

  private boolean holdsNumber;
  private @Nullable String number;
  private @Nullable String numberToken;
  private @Nullable String holderToken;
  private @Nullable String cscToken;
  private @Nullable String month;
  private @Nullable String year;
  private @Nullable String cryptogram;
  private @Nullable String eci;
  private @Nullable String origin;
  private @Nullable String bin;
  private String document = "";

  void read(JsonReader json) throws IOException {
    if (!json.atObject()) {
      screened(json);
      return;
    }
    for (String field = json.firstField(); field != null; field = json.nextField()) {
      switch (field) {
        case "number" -> number = screened(json);
        case "numberToken" -> numberToken = screened(json);
        case "holderToken" -> holderToken = screened(json);
        case "cscToken" -> cscToken = screened(json);
        case "holder", "csc" -> screened(json);
        case "bin" -> bin = screened(json);
        case "document" -> document = json.prose(MAX_DOCUMENT_LENGTH);
        case "expiration" -> readExpiry(json);
        case "cryptogram" -> cryptogram = json.text();
        case "eci" -> eci = screened(json);
        case "paymentOrigin" -> origin = screened(json);
        default -> {}
      }
    }
  }

  boolean holdsNumber() {
    return holdsNumber;
  }

  /** Anything longer would be more of the card's number than may be known here. */
  String bin() {
    return bin == null || bin.length() > MAX_BIN_LENGTH ? "" : bin;
  }

  String document() {
    return document;
  }

  /** Null for a payment that takes no card. */
  @Nullable Card toCard(PaymentMethod method, boolean hasProxy) {
    if (holdsNumber) {
      throw new RefusedException(
          "card-number-received",
          "card holds a card number, and this connector takes only Secure Proxy tokens; ask VTEX to turn Secure Proxy on for it");
    }
    // A brand that we don't know is a card if it comes with tokens.
    if (!method.isCard() && (numberToken == null || method.kind() != PaymentMethod.Kind.OTHER)) {
      return null;
    }
    if (!hasProxy) {
      throw new RefusedException(
          "secure-proxy-required",
          "A card payment needs secureProxyUrl; ask VTEX to turn Secure Proxy on for this connector");
    }
    return new Card(
        token("card.numberToken", JsonReader.required("card.numberToken", numberToken)),
        holderToken == null ? null : token("card.holderToken", holderToken),
        cscToken == null ? null : token("card.cscToken", cscToken),
        expiryMonth(),
        expiryYear(),
        cryptogram == null
            ? null
            : new Card.Wallet(
                requireNonNullElse(origin, method.name()), new Secret(cryptogram), eci));
  }

  /** For the homologation suite: the case that the card number picks, in place of that number. */
  Extras toScenario(PaymentMethod method) {
    if (!method.isCard() && number == null && !holdsNumber) {
      return Extras.NONE;
    }
    return TestSuite.scenarioFor(requireNonNullElse(number, "").replace(" ", ""))
        .orElseThrow(
            () ->
                new RefusedException(
                    "not-a-test-card",
                    "With the test suite's credentials, card.number must be one of the suite's four test cards"));
  }

  private void readExpiry(JsonReader json) throws IOException {
    if (json.atObject()) {
      for (String field = json.firstField(); field != null; field = json.nextField()) {
        switch (field) {
          case "month" -> month = screened(json);
          case "year" -> year = screened(json);
          default -> {}
        }
      }
    }
  }

  private @Nullable String screened(JsonReader json) throws IOException {
    String text = json.text();
    // A placeholder's own hash may be all digits.
    if (text != null && text.length() >= 12 && !isPlaceholder(text)) {
      holdsNumber |= CardNumbers.isOne(text) || !CardNumbers.mask(text).equals(text);
    }
    return text;
  }

  private static boolean isPlaceholder(String text) {
    return text.startsWith("#vtex#") && text.endsWith("#") && text.length() <= MAX_TOKEN_LENGTH;
  }

  private static CardToken token(String field, String text) {
    if (!isPlaceholder(text)) {
      throw JsonReader.invalid(field, "is not a Secure Proxy token");
    }
    return new CardToken(text);
  }

  private int expiryMonth() {
    int value = digits(JsonReader.required("card.expiration.month", month));
    if (value < 1 || value > 12) {
      throw JsonReader.invalid("card.expiration.month", "must be from 1 to 12");
    }
    return value;
  }

  private int expiryYear() {
    int value = digits(JsonReader.required("card.expiration.year", year));
    if (value >= 0 && value < 100) {
      return 2000 + value;
    }
    if (value < 1900 || value > 9999) {
      throw JsonReader.invalid("card.expiration.year", "must have two or four digits");
    }
    return value;
  }

  private static int digits(String text) {
    try {
      return Integer.parseInt(text);
    } catch (NumberFormatException e) {
      return -1;
    }
  }
}
