package io.cardlane.yaml;

import io.cardlane.yaml.ParsedValue.ParsedList;
import io.cardlane.yaml.ParsedValue.ParsedMap;
import io.cardlane.yaml.ParsedValue.ParsedPair;
import io.cardlane.yaml.ParsedValue.ParsedScalar;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.events.AliasEvent;
import org.yaml.snakeyaml.events.CollectionStartEvent;
import org.yaml.snakeyaml.events.Event;
import org.yaml.snakeyaml.events.NodeEvent;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.events.SequenceStartEvent;
import org.yaml.snakeyaml.nodes.NodeId;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.Parser;
import org.yaml.snakeyaml.resolver.Resolver;

/** Builds one document from the parser's events, and stops as soon as it passes a limit. */
final class TreeBuilder {
  static final int MAX_DEPTH = 64;
  static final int MAX_VALUES = 1_000_000;
  static final String TOO_DEEP =
      "is nested deeper than the limit of 64 levels, or an alias refers to itself";
  static final String TOO_MANY =
      "holds more than the limit of 1,000,000 values once its aliases are expanded";
  static final String QUOTE_IT = "put the value in 'single quotes'";
  static final String RESERVED = "a value starts with a character that YAML reserves; " + QUOTE_IT;

  private final YamlFile file;
  private final Parser parser;
  private final Resolver resolver = new Resolver();
  private final Map<String, ParsedValue> anchors = new HashMap<>();
  private int values;

  TreeBuilder(YamlFile file, Parser parser) {
    this.file = file;
    this.parser = parser;
  }

  /** The root, or null for an empty file. */
  @Nullable ParsedValue document() {
    take(Event.ID.StreamStart);
    if (!take(Event.ID.DocumentStart)) {
      return null;
    }
    ParsedValue root = value(0);
    take(Event.ID.DocumentEnd);
    if (!take(Event.ID.StreamEnd)) {
      throw notYaml(parser.getEvent(), "the file holds a second document; remove the --- line");
    }
    return root;
  }

  private ParsedValue value(int depth) {
    if (++values > MAX_VALUES) {
      throw new InvalidFileException(file.name(), 0, TOO_MANY);
    }
    return next(depth);
  }

  private ParsedValue next(int depth) {
    NodeEvent event = (NodeEvent) parser.getEvent();
    if (event instanceof AliasEvent) {
      ParsedValue anchored = anchors.get(event.getAnchor());
      if (anchored == null) {
        throw notYaml(
            event,
            "a value that starts with * must name an &anchor above it; otherwise " + QUOTE_IT);
      }
      return anchored;
    }
    if (depth > MAX_DEPTH) {
      throw new InvalidFileException(file.name(), 0, TOO_DEEP);
    }
    if (event instanceof ScalarEvent scalar) {
      return scalar(scalar);
    }
    file.accountFor("");
    return event instanceof SequenceStartEvent start
        ? list(start, depth)
        : map((CollectionStartEvent) event, depth);
  }

  private ParsedValue scalar(ScalarEvent event) {
    String text = event.getValue();
    file.accountFor(text);
    Tag implied =
        resolver.resolve(NodeId.scalar, text, event.getImplicit().canOmitTagInPlainScalar());
    return anchor(
        event,
        new ParsedScalar(
            lineOf(event), tag(event, event.getTag(), implied), text, event.isPlain()));
  }

  private ParsedValue list(CollectionStartEvent start, int depth) {
    ArrayList<ParsedValue> items = new ArrayList<>();
    ParsedValue list =
        anchor(start, new ParsedList(lineOf(start), tag(start, start.getTag(), Tag.SEQ), items));
    while (!take(Event.ID.SequenceEnd)) {
      items.add(value(depth + 1));
    }
    items.trimToSize();
    return list;
  }

  private ParsedValue map(CollectionStartEvent start, int depth) {
    ArrayList<ParsedPair> pairs = new ArrayList<>();
    ParsedValue map =
        anchor(start, new ParsedMap(lineOf(start), tag(start, start.getTag(), Tag.MAP), pairs));
    while (!take(Event.ID.MappingEnd)) {
      pairs.add(new ParsedPair(next(depth + 1), value(depth + 1)));
    }
    pairs.trimToSize();
    return map;
  }

  private Tag tag(Event event, @Nullable String written, Tag implied) {
    if (written == null || written.equals("!")) {
      return implied;
    }
    if (written.trim().length() != written.length() || new Tag(written).isCustomGlobal()) {
      throw notYaml(event, RESERVED);
    }
    return new Tag(written);
  }

  private ParsedValue anchor(NodeEvent event, ParsedValue value) {
    if (event.getAnchor() != null) {
      anchors.put(event.getAnchor(), value);
    }
    return value;
  }

  private boolean take(Event.ID kind) {
    return parser.checkEvent(kind) && parser.getEvent() != null;
  }

  private InvalidFileException notYaml(Event event, String fix) {
    return new InvalidFileException(file.name(), lineOf(event), "not valid YAML: " + fix);
  }

  private static int lineOf(Event event) {
    return event.getStartMark().getLine() + 1;
  }
}
