package io.cardlane.yaml;

import java.util.List;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * A value as it is written. SnakeYAML's own nodes take several times the memory. An alias is the
 * same object as its anchor, so compare values by identity alone.
 */
sealed interface ParsedValue {
  int line();

  Tag tag();

  /**
   * @param plain written with no quotes
   */
  record ParsedScalar(int line, Tag tag, String text, boolean plain) implements ParsedValue {}

  record ParsedList(int line, Tag tag, List<ParsedValue> items) implements ParsedValue {}

  record ParsedMap(int line, Tag tag, List<ParsedPair> pairs) implements ParsedValue {}

  record ParsedPair(ParsedValue key, ParsedValue value) {}
}
