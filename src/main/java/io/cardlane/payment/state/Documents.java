package io.cardlane.payment.state;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import io.cardlane.acquirer.Notice;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.model.ShopperAction;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;

/** The JSON that the ledger encrypts. Secrets are in the clear here, so it goes nowhere else. */
public final class Documents {
  @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "type")
  private interface Sealed {}

  private static final String THIS_FORMAT = "{\"format\":" + Payment.FORMAT + ",";
  private static final ObjectMapper STRICT = mapper();
  private static final ObjectMapper JSON =
      STRICT.copy().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  private Documents() {}

  public static String write(Payment payment) {
    UnknownFields unknown = payment.unknownFields;
    if (unknown == null) {
      return writeValue(payment);
    }
    JsonNode document = JSON.valueToTree(payment);
    unknown.copyInto(document);
    return writeValue(document);
  }

  /**
   * Reads a payment of this format or of the first release's.
   *
   * @throws UnreadableDocumentException if it is damaged, or of a later format
   */
  public static Payment read(String document) {
    return parse(
        () -> document.startsWith(THIS_FORMAT) ? readCurrent(document) : readOther(document));
  }

  public static String writeValue(Object value) {
    try {
      return STRICT.writeValueAsString(value);
    } catch (JsonProcessingException impossible) {
      throw new IllegalStateException("cannot write a " + value.getClass().getSimpleName());
    }
  }

  public static <T> T readValue(String document, Class<T> type) {
    return parse(() -> JSON.readValue(document, type));
  }

  private static Payment readCurrent(String document) throws IOException {
    try {
      return STRICT.readValue(document, Payment.class);
    } catch (UnrecognizedPropertyException fromANewerNode) {
      return readOther(document);
    }
  }

  private static Payment readOther(String document) throws IOException {
    JsonNode stored = JSON.readTree(document);
    int format = stored.path("format").asInt(1);
    if (format > Payment.FORMAT) {
      throw new UnreadableDocumentException("its format, " + format + ", is from a newer Cardlane");
    }
    if (format == 1) {
      return new ReleasedDocument(JSON, stored).convert();
    }
    Payment payment = JSON.treeToValue(stored, Payment.class);
    payment.unknownFields = new UnknownFields(stored, JSON.valueToTree(payment));
    return payment;
  }

  private static <T> T parse(Callable<T> parser) {
    try {
      return parser.call();
    } catch (UnreadableDocumentException explained) {
      throw explained;
    } catch (Exception damaged) {
      // The parser's message would quote the document.
      throw new UnreadableDocumentException(
          "its document cannot be parsed: " + damaged.getClass().getSimpleName());
    }
  }

  private static ObjectMapper mapper() {
    SimpleModule values = new SimpleModule();
    asText(values, Secret.class, Secret::reveal, Secret::new);
    asText(values, PaymentMethod.class, PaymentMethod::name, PaymentMethod::new);
    asText(
        values,
        Money.class,
        Money::toString,
        text -> Money.of(text.substring(0, text.length() - 4), text.substring(text.length() - 3)));
    asText(
        values,
        Instant.class,
        at -> Long.toString(at.toEpochMilli()),
        text -> Instant.ofEpochMilli(Long.parseLong(text)));
    asText(values, Duration.class, Duration::toString, Duration::parse);
    JsonMapper.Builder builder =
        JsonMapper.builder()
            .addModule(values)
            .visibility(PropertyAccessor.FIELD, Visibility.ANY)
            .disable(MapperFeature.AUTO_DETECT_IS_GETTERS, MapperFeature.AUTO_DETECT_SETTERS)
            .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
            .defaultPropertyInclusion(
                JsonInclude.Value.construct(
                    JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS));
    for (Class<?> sealed : List.of(ShopperAction.class, Outcome.class, Notice.News.class)) {
      builder.addMixIn(sealed, Sealed.class).registerSubtypes(sealed.getPermittedSubclasses());
    }
    return builder.build();
  }

  private static <T> void asText(
      SimpleModule module, Class<T> type, Function<T, String> write, Function<String, T> read) {
    module.addSerializer(
        type,
        new JsonSerializer<T>() {
          @Override
          public void serialize(T value, JsonGenerator out, SerializerProvider provider)
              throws IOException {
            out.writeString(write.apply(value));
          }
        });
    module.addDeserializer(
        type,
        new JsonDeserializer<T>() {
          @Override
          public T deserialize(JsonParser in, DeserializationContext context) throws IOException {
            return read.apply(in.getText());
          }
        });
  }
}
