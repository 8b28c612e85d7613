package io.cardlane.acquirer.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.schibsted.spt.data.jslt.Function;
import io.cardlane.acquirer.Text;
import io.cardlane.acquirer.mapping.SignatureScheme.Encoding;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** What a mapping adds to JSLT's functions. Each gives null where no text is left. */
final class Functions {
  static final List<Function> ALL =
      Stream.concat(
              Stream.of(
                  new OnText("clip", 2, 2, (text, limit) -> Text.clip(text, limit.asInt())),
                  new OnText("plain", 2, 2, (text, limit) -> Text.plain(text, limit.asInt())),
                  new OnText("digits", 1, 1, (text, unused) -> Text.digits(text)),
                  new OnText(
                      "base64", 1, 1, (text, unused) -> Encoding.BASE64.of(text.getBytes(UTF_8)))),
              Stream.of(Hash.values()).flatMap(Functions::hashing))
          .toList();

  private Functions() {}

  private static Stream<Function> hashing(Hash hash) {
    return Stream.of(
        new OnText(
            hash.label(),
            1,
            2,
            (text, name) ->
                Encoding.valueOf(name.asText("hex").toUpperCase(Locale.ROOT)).of(hash.of(text))),
        new OnText(
            "hmac-" + hash.label(),
            2,
            2,
            (text, key) -> Encoding.HEX.of(hash.hmac(key.asText("").getBytes(UTF_8), text))));
  }

  private record OnText(String name, int least, int most, BiFunction<String, JsonNode, String> body)
      implements Function {
    @Override
    public String getName() {
      return name;
    }

    @Override
    public int getMinArguments() {
      return least;
    }

    @Override
    public int getMaxArguments() {
      return most;
    }

    @Override
    public JsonNode call(JsonNode input, JsonNode[] arguments) {
      String result =
          body.apply(
              arguments[0].asText(""),
              arguments.length > 1 ? arguments[1] : NullNode.getInstance());
      return result.isEmpty() ? JsonNodeFactory.instance.nullNode() : TextNode.valueOf(result);
    }
  }
}
