package io.cardlane.yaml;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.yaml.ParsedValue.ParsedList;
import io.cardlane.yaml.ParsedValue.ParsedMap;
import io.cardlane.yaml.ParsedValue.ParsedPair;
import io.cardlane.yaml.ParsedValue.ParsedScalar;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * A place in a file, which may hold nothing. A wrong value is reported to the {@link YamlFile} and
 * reads as empty, so that reading goes on; only past one of the file's limits does an accessor
 * throw. Scalars are text until asked for as something else, so {@code 0012} and {@code no} keep
 * their spelling.
 */
public final class YamlNode {
  private static final Pattern JSON_NUMBER = Pattern.compile("-?(0|[1-9]\\d{0,30})(\\.\\d{1,30})?");
  private static final int MAX_KEY_SHOWN = 60;

  private final YamlFile file;
  private final @Nullable ParsedValue node;
  private final String path;
  private final int line;
  private final boolean underMistake;
  private @Nullable Map<String, YamlNode> entries;

  YamlNode(YamlFile file, @Nullable ParsedValue node, String path, int line, boolean underMistake) {
    file.accountFor(path);
    this.file = file;
    this.node = node == null || node.tag().equals(Tag.NULL) ? null : node;
    this.path = path;
    this.line = line;
    this.underMistake = underMistake;
  }

  public String file() {
    return file.name();
  }

  /** The line of this value's key, or of the nearest parent when there is no such key. */
  public int line() {
    return line;
  }

  /** Such as {@code merchants.store-one.routes[0]}. */
  public String path() {
    return path;
  }

  public boolean isPresent() {
    return node != null;
  }

  public boolean isMap() {
    return node instanceof ParsedMap;
  }

  public boolean isList() {
    return node instanceof ParsedList;
  }

  /** Whether this is a scalar written with no quotes, as 5 is and "5" is not. */
  private boolean isPlain() {
    return node instanceof ParsedScalar scalar && scalar.plain();
  }

  /** Reports the mistakes of another file, which this value names. */
  public void reject(InvalidFileException other) {
    file.report(other.problems());
  }

  /** Reports a mistake here. The message follows this value's path: "must be above zero". */
  public void reject(String message) {
    file.report(line, (path.isEmpty() ? "the file" : path) + " " + message);
  }

  public YamlNode required() {
    return required("add it");
  }

  /** Reports a value that is missing or blank, with this fix. */
  public YamlNode required(String fix) {
    if (node == null && !underMistake) {
      reject((path.isEmpty() ? "is empty; " : "is missing; ") + fix);
    } else if (node instanceof ParsedScalar scalar && scalar.text().isBlank()) {
      reject("is empty; " + (fix.equals("add it") ? "give it a value" : fix));
    }
    return this;
  }

  /** Reports every other key, with the nearest of these. */
  public YamlNode keys(String... valid) {
    return keys(List.of(valid));
  }

  public YamlNode keys(Collection<String> valid) {
    Set<String> unknown = new HashSet<>();
    forEachEntry(
        node,
        (key, value) -> {
          if (!valid.contains(key.text()) && unknown.add(key.text())) {
            String place = path.isEmpty() ? "" : " in " + path;
            file.report(
                key.line(),
                "unknown key '"
                    + shown(key.text())
                    + "'"
                    + place
                    + "; "
                    + Spelling.hint(key.text(), valid));
          }
        });
    return this;
  }

  public YamlNode get(String key) {
    YamlNode value = map().get(key);
    return value != null
        ? value
        : new YamlNode(file, null, pathTo(key), line, underMistake || (node != null && !isMap()));
  }

  /** The entries in the file's order, with those that {@code <<} merges in its place. */
  public Map<String, YamlNode> map() {
    if (entries == null) {
      Map<String, YamlNode> found = new LinkedHashMap<>();
      forEachEntry(
          node,
          (key, value) ->
              found.computeIfAbsent(
                  key.text(), name -> new YamlNode(file, value, pathTo(name), key.line(), false)));
      entries = Collections.unmodifiableMap(merges(node) ? inWrittenOrder(found) : found);
    }
    return entries;
  }

  /** The items. A lone scalar counts as a list of one. */
  public List<YamlNode> list() {
    if (node instanceof ParsedList list) {
      // Made as they are asked for, so that a long list's items are not all in memory at once.
      return new AbstractList<>() {
        @Override
        public YamlNode get(int index) {
          ParsedValue item = list.items().get(index);
          return new YamlNode(file, item, path + "[" + index + "]", item.line(), false);
        }

        @Override
        public int size() {
          return list.items().size();
        }
      };
    }
    if (isMap()) {
      reject("must be a list; start each item with '- '");
    }
    return node instanceof ParsedScalar ? List.of(this) : List.of();
  }

  public List<String> texts() {
    return list().stream().flatMap(item -> item.required().text().stream()).toList();
  }

  /** The scalar as it is written, before the file's expander sees it. */
  public Optional<String> raw() {
    if (node instanceof ParsedScalar scalar) {
      return Optional.of(scalar.text());
    }
    if (node != null) {
      reject(
          "must be a single value, not a "
              + (isMap() ? "map" : "list")
              + "; if it is text, put it in quotes");
    }
    return Optional.empty();
  }

  public Optional<String> text() {
    return as(text -> text);
  }

  public Optional<Integer> integer(int min, int max) {
    return as(text -> Scalars.integer(text, min, max));
  }

  public Optional<Boolean> bool() {
    return as(Scalars::bool);
  }

  public Optional<Duration> duration() {
    return as(Scalars::duration);
  }

  public Optional<LocalDate> date() {
    return as(Scalars::date);
  }

  /** Letter case, dashes and underscores do not matter. */
  public <E extends Enum<E>> Optional<E> choice(Class<E> type) {
    return as(text -> Scalars.choice(text, type));
  }

  /** The parser refuses a value with an IllegalArgumentException whose message follows the path. */
  public <T> Optional<T> as(Function<String, T> parser) {
    try {
      return raw().map(value -> file.expand(path, value)).map(parser);
    } catch (IllegalArgumentException e) {
      reject(String.valueOf(e.getMessage()));
      return Optional.empty();
    }
  }

  /** Unquoted true, false and numbers in JSON's spelling get their type; all else is text. */
  public JsonNode json() {
    JsonNodeFactory json = JsonNodeFactory.instance;
    if (isMap()) {
      ObjectNode object = json.objectNode();
      map().forEach((key, value) -> object.set(key, value.json()));
      return object;
    }
    if (isList()) {
      return json.arrayNode().addAll(list().stream().map(YamlNode::json).toList());
    }
    if (node == null) {
      return json.nullNode();
    }
    String text = text().orElse("");
    if (isPlain() && (text.equals("true") || text.equals("false"))) {
      return json.booleanNode(text.equals("true"));
    }
    return isPlain() && JSON_NUMBER.matcher(text).matches()
        ? number(new BigDecimal(text))
        : json.textNode(text);
  }

  /** A key is cut where a missing space or a stray sign may have joined a secret to it. */
  static String shown(String key) {
    int end = 0;
    while (end < Math.min(key.length(), MAX_KEY_SHOWN)
        && ":=".indexOf(key.charAt(end)) < 0
        && !Character.isISOControl(key.charAt(end))) {
      end++;
    }
    return end == key.length() ? key : key.substring(0, end) + "...";
  }

  private static JsonNode number(BigDecimal value) {
    JsonNodeFactory json = JsonNodeFactory.instance;
    if (value.scale() > 0 || value.precision() > 18) {
      return json.numberNode(value);
    }
    return value.precision() > 9
        ? json.numberNode(value.longValue())
        : json.numberNode(value.intValue());
  }

  private static boolean merges(@Nullable ParsedValue source) {
    return source instanceof ParsedMap map
        && map.pairs().stream().anyMatch(pair -> pair.key().tag().equals(Tag.MERGE));
  }

  private Map<String, YamlNode> inWrittenOrder(Map<String, YamlNode> found) {
    Map<String, YamlNode> ordered = new LinkedHashMap<>();
    writtenKeys(node).forEach(key -> ordered.put(key, requireNonNull(found.get(key))));
    return ordered;
  }

  private static Stream<String> writtenKeys(@Nullable ParsedValue source) {
    if (!(source instanceof ParsedMap map)) {
      return Stream.empty();
    }
    return map.pairs().stream()
        .flatMap(
            pair -> {
              if (pair.key().tag().equals(Tag.MERGE)) {
                return mergedBy(pair).stream().flatMap(YamlNode::writtenKeys);
              }
              return pair.key() instanceof ParsedScalar key
                  ? Stream.of(key.text())
                  : Stream.empty();
            });
  }

  private static List<ParsedValue> mergedBy(ParsedPair merge) {
    return merge.value() instanceof ParsedList list ? list.items() : List.of(merge.value());
  }

  /** A map's own entries come before those that it merges, which may repeat their keys. */
  private void forEachEntry(
      @Nullable ParsedValue source, BiConsumer<ParsedScalar, ParsedValue> action) {
    if (source == null) {
      return;
    }
    if (!(source instanceof ParsedMap map)) {
      reject("must hold 'key: value' lines, with a space after each colon");
      return;
    }
    List<ParsedValue> merged = new ArrayList<>();
    for (ParsedPair entry : map.pairs()) {
      ParsedValue value = entry.value();
      if (entry.key().tag().equals(Tag.MERGE)) {
        merged.addAll(mergedBy(entry));
      } else if (entry.key() instanceof ParsedScalar key) {
        action.accept(key, value);
      }
    }
    merged.forEach(other -> forEachEntry(other, action));
  }

  private String pathTo(String key) {
    return path.isEmpty() ? shown(key) : path + "." + shown(key);
  }
}
