package io.cardlane.payment;

import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import io.cardlane.acquirer.Notice;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.model.ShopperAction;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;

/** The JSON that the ledger encrypts. Secrets are in the clear here, so it goes nowhere else. */
final class Documents {
  @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "type")
  private interface Sealed {}

  @JsonInclude(JsonInclude.Include.NON_DEFAULT)
  private interface Sparse {}

  private static final ObjectMapper JSON = mapper();

  private Documents() {}

  static String write(Object value) {
    try {
      return JSON.writeValueAsString(value);
    } catch (JsonProcessingException impossible) {
      throw new IllegalStateException("cannot write a " + value.getClass().getSimpleName());
    }
  }

  static <T> T read(String document, Class<T> type) {
    try {
      return JSON.readValue(document, type);
    } catch (JsonProcessingException unreadable) {
      // The parser's message would quote the document.
      throw new IllegalStateException(
          "a stored "
              + type.getSimpleName()
              + " cannot be read: "
              + unreadable.getClass().getSimpleName());
    }
  }

  static Payment read(PaymentRow row) {
    return read(row.document(), Payment.class);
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
            .disable(MapperFeature.AUTO_DETECT_IS_GETTERS)
            .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
            .defaultPropertyInclusion(
                JsonInclude.Value.construct(
                    JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
            .addMixIn(Payment.class, Sparse.class)
            .addMixIn(Attempt.class, Sparse.class);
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
