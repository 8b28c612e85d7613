package io.cardlane.acquirer.mapping;

import io.cardlane.yaml.YamlNode;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the variables that a part of the file names. */
final class Mentions {
  private static final Pattern VARIABLE = Pattern.compile("\\$(\\w+)");
  private static final Pattern FIELD = Pattern.compile("\\$(\\w+)(?:\\s*\\.\"?(\\w+))?");
  private static final List<String> AMOUNTS = List.of("amount", "cart", "recipients", "interest");

  private Mentions() {}

  static Set<String> in(YamlNode node) {
    return values(node)
        .flatMap(value -> VARIABLE.matcher(value.raw().orElse("")).results())
        .map(found -> found.group(1))
        .collect(Collectors.toSet());
  }

  /** The variables, and their fields as in {@code buyer.id}. */
  static Set<String> withFields(YamlNode node) {
    return values(node)
        .flatMap(value -> FIELD.matcher(value.raw().orElse("")).results())
        .flatMap(
            found ->
                Stream.concat(
                    Stream.of(found.group(1)),
                    Stream.ofNullable(found.group(2)).map(field -> found.group(1) + "." + field)))
        .collect(Collectors.toSet());
  }

  /** The parts of a call that go on the wire. */
  static Stream<YamlNode> sentBy(YamlNode call) {
    return Stream.of("request", "headers", "json", "form").map(call::get);
  }

  static boolean sends(YamlNode call, String variable) {
    return sentBy(call).anyMatch(part -> in(part).contains(variable));
  }

  /** An API may add the amount up from the cart or the shares. */
  static boolean sendsAnAmount(YamlNode call) {
    return AMOUNTS.stream().anyMatch(name -> sends(call, name));
  }

  /** Every single value at or under this place. */
  static Stream<YamlNode> values(YamlNode node) {
    if (node.isMap()) {
      return node.map().values().stream().flatMap(Mentions::values);
    }
    return node.isList()
        ? node.list().stream().flatMap(Mentions::values)
        : Stream.of(node).filter(YamlNode::isPresent);
  }
}
