package io.cardlane.protocol.request;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.RefusedException;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A cursor over a request body. What is not asked for is skipped without being decoded. */
final class JsonReader {
  private static final int MAX_DEPTH = 64;
  private static final int MAX_URL_LENGTH = 4096;
  private static final int MAX_SCALE = 30;
  private static final int MAX_WHOLE_DIGITS = 14;

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNestingDepth(MAX_DEPTH)
                  .maxNameLength(1024)
                  .build())
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .build();
  private static final Pattern DECIMAL = Pattern.compile("-?\\d{1,20}(?:[.,]\\d{1,20})?");
  private static final Pattern THOUSANDS_OR_DECIMALS = Pattern.compile("-?[1-9]\\d{0,2}[.,]\\d{3}");

  private final JsonParser parser;

  /** Reads the object at the cursor. */
  interface Reading<T> {
    T from(JsonReader json) throws IOException;
  }

  private JsonReader(JsonParser parser) {
    this.parser = parser;
  }

  /** Reads a body that is one JSON object, in UTF-8, UTF-16 or UTF-32, with or without a BOM. */
  static <T> T read(byte[] body, Reading<T> reading) {
    try (JsonParser parser = JSON.createParser(body)) {
      JsonToken first = parser.nextToken();
      if (first != JsonToken.START_OBJECT) {
        throw malformed(first == null ? "is empty" : "is not a JSON object");
      }
      T result = reading.from(new JsonReader(parser));
      if (parser.nextToken() != null) {
        throw malformed("goes on after its JSON object");
      }
      return result;
    } catch (IOException e) {
      throw malformed(describe(e));
    }
  }

  /** Moves to the next field's value, past what is left of the last one. Null ends the object. */
  @Nullable String nextField() throws IOException {
    parser.skipChildren();
    return firstField();
  }

  /** Enters the object at the cursor. Null if it is empty. */
  @Nullable String firstField() throws IOException {
    String name = parser.nextFieldName();
    if (name != null) {
      parser.nextToken();
    }
    return name;
  }

  boolean atObject() {
    return parser.currentToken() == JsonToken.START_OBJECT;
  }

  /** The objects of the array at the cursor; anything else reads as none. */
  <T> List<T> list(int limit, Reading<T> reading) throws IOException {
    if (parser.currentToken() != JsonToken.START_ARRAY) {
      return List.of();
    }
    String name = parser.currentName();
    List<T> items = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      if (!atObject()) {
        parser.skipChildren();
      } else if (items.size() < limit) {
        items.add(reading.from(this));
      } else {
        throw invalid(name, "has more than " + limit + " items");
      }
    }
    return items;
  }

  /** As {@link #list}, where a list past the limit reads as none, since a part would mislead. */
  <T> List<T> listOrNone(int limit, Reading<T> reading) throws IOException {
    if (parser.currentToken() != JsonToken.START_ARRAY) {
      return List.of();
    }
    List<T> items = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      if (atObject() && items.size() <= limit) {
        items.add(reading.from(this));
      } else {
        parser.skipChildren();
      }
    }
    return items.size() > limit ? List.of() : items;
  }

  /** A scalar exactly as written. Null for null, and for an object or an array. */
  @Nullable String verbatim() throws IOException {
    JsonToken token = parser.currentToken();
    return token.isScalarValue() && token != JsonToken.VALUE_NULL ? parser.getText() : null;
  }

  /** A scalar, trimmed. Null also for VTEX's other nulls: the empty string and "null". */
  @Nullable String text() throws IOException {
    String text = verbatim();
    text = text == null ? "" : text.strip();
    return text.isEmpty() || text.equals("null") ? null : text;
  }

  /** Text that is never worth failing a payment for: empty if missing, and cut if too long. */
  String prose(int limit) throws IOException {
    String text = requireNonNullElse(text(), "");
    if (text.length() <= limit) {
      return text;
    }
    return text.substring(0, Character.isHighSurrogate(text.charAt(limit - 1)) ? limit - 1 : limit);
  }

  /** An id, which is stored and echoed exactly as it came. */
  @Nullable String id() throws IOException {
    return scalar() == null ? null : Ids.check(parser.currentName(), parser.getText());
  }

  @Nullable Secret url() throws IOException {
    String url = scalar();
    if (url != null && url.length() > MAX_URL_LENGTH) {
      throw invalid("is longer than " + MAX_URL_LENGTH + " characters");
    }
    return url == null ? null : new Secret(url);
  }

  boolean flag() throws IOException {
    return switch (requireNonNullElse(scalar(), "false").toLowerCase(Locale.ROOT)) {
      case "true", "1" -> true;
      case "false", "0" -> false;
      default -> throw invalid("must be true or false");
    };
  }

  /** A number, or text with a decimal point or comma. */
  @Nullable BigDecimal decimal() throws IOException {
    if (parser.currentToken().isNumeric()) {
      return number();
    }
    String text = scalar();
    if (text == null) {
      return null;
    }
    if (!DECIMAL.matcher(text).matches()) {
      throw invalid("must be a number, such as 1234.56");
    }
    if (THOUSANDS_OR_DECIMALS.matcher(text).matches()) {
      throw invalid(
          "is text whose last three digits may be thousands or decimals; send a JSON number");
    }
    return new BigDecimal(text.replace(',', '.'));
  }

  /** A number that is never worth failing a payment for: null unless it is an ordinary one. */
  @Nullable BigDecimal decimalIfAny() throws IOException {
    try {
      BigDecimal number = decimal();
      return number == null || number.precision() - number.scale() > MAX_WHOLE_DIGITS
          ? null
          : number;
    } catch (RefusedException unreadable) {
      return null;
    }
  }

  /** Guards a field that decides where money goes: two readers may keep different copies. */
  void once(@Nullable Object earlier) throws IOException {
    if (earlier != null) {
      throw invalid("is given twice");
    }
  }

  RefusedException invalid(String problem) throws IOException {
    return invalid(parser.currentName(), problem);
  }

  static RefusedException invalid(String field, String problem) {
    return new RefusedException("invalid-field", field + " " + problem);
  }

  static <T> T required(String field, @Nullable T value) {
    if (value == null) {
      throw new RefusedException("missing-field", field + " is required");
    }
    return value;
  }

  private @Nullable String scalar() throws IOException {
    if (!parser.currentToken().isScalarValue()) {
      throw invalid("must be a single value, not an object or an array");
    }
    return text();
  }

  private BigDecimal number() throws IOException {
    try {
      BigDecimal number = parser.getDecimalValue();
      // Arithmetic on 1e999999999 would take a core for minutes.
      if (number.scale() >= -MAX_SCALE && number.scale() <= MAX_SCALE) {
        return number;
      }
    } catch (NumberFormatException e) {
      throw invalid("has an exponent out of range");
    }
    throw invalid("has too many digits");
  }

  // Jackson's own messages quote the input, which may be a card number.
  private static String describe(IOException e) {
    String message = String.valueOf(e.getMessage());
    if (e instanceof StreamConstraintsException) {
      return message.contains("nesting")
          ? "is nested deeper than " + MAX_DEPTH + " levels"
          : "has a name or a number that is too long";
    }
    if (e instanceof JsonEOFException || message.startsWith("Unexpected end-of-input")) {
      return "ends before its JSON does";
    }
    if (e instanceof JsonProcessingException json && !message.startsWith("Invalid UTF-8")) {
      JsonLocation at = json.getLocation();
      return "is not valid JSON"
          + (at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr());
    }
    return "is not valid UTF-8 or UTF-16";
  }

  private static RefusedException malformed(String problem) {
    return new RefusedException("malformed-body", "The body " + problem);
  }
}
