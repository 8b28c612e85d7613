package io.cardlane.review;

import io.cardlane.allowlist.Entry;
import org.jspecify.annotations.Nullable;

/**
 * @param entry the id of the entry concerned, if there is one
 */
public record Finding(Rule rule, Entry.Source source, @Nullable String entry, String message) {
  static Finding on(Entry entry, Rule rule, String message) {
    return new Finding(rule, entry.source(), entry.id(), message);
  }

  /** One that belongs to no line of a file. */
  public static Finding about(String place, Rule rule, String message) {
    return new Finding(rule, new Entry.Source(place, 0), null, message);
  }

  String text() {
    return entry == null ? message : entry + ": " + message;
  }

  /** As compilers print it, so that editors can jump to the line. */
  @Override
  public String toString() {
    return Escapes.line(source + ": " + rule.severity() + ": " + text() + " [" + rule.code() + "]");
  }
}
