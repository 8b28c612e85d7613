package io.cardlane.acquirer;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.model.Money;
import java.math.BigDecimal;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Currency;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Takes values from a reply or a webhook. What is taken gets stored and logged, and an acquirer may
 * echo a card number anywhere, so each value must have the shape of its kind.
 */
public final class Fields {
  private static final Pattern CODE = Pattern.compile("[\\w.-]{1,64}");
  private static final Pattern ID = Pattern.compile("\\w[\\w.:=+/|@~-]{0,127}");
  private static final int CODE_DIGITS = 6;
  private static final int SERIAL_DIGITS = 12;
  private static final int MAX_AMOUNT_LENGTH = 32;
  private static final int MAX_URL_LENGTH = 8192;

  private Fields() {}

  /** A status or reason code, with too few digits to hold a card number; empty if it is none. */
  public static String code(JsonNode value) {
    return requireNonNullElse(word(value, CODE_DIGITS), "");
  }

  /** An authorisation code or an NSU. */
  public static @Nullable String serial(JsonNode value) {
    return word(value, SERIAL_DIGITS);
  }

  /** The acquirer's name for a payment or an operation. */
  public static @Nullable String id(JsonNode value) {
    String text = text(value);
    return ID.matcher(text).matches() ? text : null;
  }

  /** An absolute web address for the shopper, so never a script. */
  public static @Nullable String link(JsonNode value) {
    String text = text(value);
    try {
      URI url = new URI(text);
      boolean web =
          "https".equalsIgnoreCase(url.getScheme()) || "http".equalsIgnoreCase(url.getScheme());
      return web && url.getHost() != null && text.length() <= MAX_URL_LENGTH ? text : null;
    } catch (URISyntaxException malformed) {
      return null;
    }
  }

  /**
   * An amount, as a number or as text.
   *
   * @param decimals the places that the acquirer leaves implied: 2 for cents, 0 for major units
   */
  public static @Nullable Money amount(JsonNode value, int decimals, Currency currency) {
    String text = text(value);
    // No acquirer writes an exponent, and a huge one would cost minutes to expand.
    if (text.length() > MAX_AMOUNT_LENGTH || text.contains("e") || text.contains("E")) {
      return exponential(value, decimals, currency);
    }
    try {
      return new Money(new BigDecimal(text).movePointLeft(decimals), currency);
    } catch (IllegalArgumentException notAnAmount) {
      return null;
    }
  }

  /** An ISO 4217 code in either case. */
  public static @Nullable Currency currency(JsonNode value) {
    try {
      return Currency.getInstance(text(value).toUpperCase(Locale.ROOT));
    } catch (IllegalArgumentException unknown) {
      return null;
    }
  }

  /** The JSON reader turns 100.00 into 1E+2. */
  private static @Nullable Money exponential(JsonNode value, int decimals, Currency currency) {
    boolean modest =
        value.isBigDecimal()
            && Math.abs((long) value.decimalValue().scale()) < MAX_AMOUNT_LENGTH / 2
            && value.decimalValue().precision() < MAX_AMOUNT_LENGTH / 2;
    return modest
        ? amount(TextNode.valueOf(value.decimalValue().toPlainString()), decimals, currency)
        : null;
  }

  private static @Nullable String word(JsonNode value, int maxDigits) {
    String text = text(value);
    boolean fits =
        CODE.matcher(text).matches()
            && text.chars().filter(Character::isDigit).count() <= maxDigits;
    return fits ? text : null;
  }

  private static String text(JsonNode value) {
    return value.isTextual() || value.isNumber() ? value.asText().strip() : "";
  }
}
