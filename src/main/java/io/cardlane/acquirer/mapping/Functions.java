package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.TextNode;
import com.schibsted.spt.data.jslt.Function;
import io.cardlane.acquirer.Text;
import java.util.List;
import java.util.function.BiFunction;

/** What a mapping adds to JSLT's functions. Each gives null where no text is left. */
final class Functions {
  static final List<Function> ALL =
      List.of(
          new OnText("clip", 2, Text::clip),
          new OnText("plain", 2, Text::plain),
          new OnText("digits", 1, (text, unused) -> Text.digits(text)));

  private Functions() {}

  private record OnText(String name, int arity, BiFunction<String, Integer, String> body)
      implements Function {
    @Override
    public String getName() {
      return name;
    }

    @Override
    public int getMinArguments() {
      return arity;
    }

    @Override
    public int getMaxArguments() {
      return arity;
    }

    @Override
    public JsonNode call(JsonNode input, JsonNode[] arguments) {
      String result = body.apply(arguments[0].asText(""), arity > 1 ? arguments[1].asInt() : 0);
      return result.isEmpty() ? JsonNodeFactory.instance.nullNode() : TextNode.valueOf(result);
    }
  }
}
