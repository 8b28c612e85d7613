package io.cardlane.allowlist;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.escape.Escaper;
import com.google.common.net.PercentEscaper;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;

/** Splits a path, refusing each spelling that a server could read as a different path. */
final class Segments {
  private static final CharMatcher SEPARATORS = CharMatcher.anyOf("/\\;?#%");
  private static final CharMatcher IGNORED_AT_END = CharMatcher.anyOf(". ");
  private static final Escaper ESCAPER = new PercentEscaper("-._~!$&'()*+,=:@", false);

  private Segments() {}

  /** The decoded segments. The root has none, and a final slash gives an empty last one. */
  static List<String> parse(String path) {
    if (path.length() == 1) {
      return List.of();
    }
    if (path.contains("//")) {
      throw new MalformedUrlException("the path holds a double slash");
    }
    if (path.indexOf(';') >= 0) {
      throw new MalformedUrlException("the path holds a ; parameter");
    }
    List<String> segments = new ArrayList<>();
    for (String raw : Splitter.on('/').split(path.substring(1))) {
      String segment = raw.indexOf('%') < 0 ? raw : decode(raw);
      if (!segment.isEmpty() && IGNORED_AT_END.matchesAllOf(segment)) {
        throw new MalformedUrlException("the path holds a dot segment");
      }
      segments.add(segment);
    }
    return List.copyOf(segments);
  }

  /** The path as the most forgiving server reads it: no case, and no final dots or slash. */
  static List<String> fold(List<String> segments) {
    List<String> folded = new ArrayList<>(segments.size());
    for (String segment : segments) {
      if (!segment.isEmpty()) {
        folded.add(Ascii.toLowerCase(IGNORED_AT_END.trimTrailingFrom(segment)));
      }
    }
    return folded.equals(segments) ? segments : List.copyOf(folded);
  }

  static String format(List<String> segments) {
    return segments.stream().map(ESCAPER::escape).collect(Collectors.joining("/", "/", ""));
  }

  private static String decode(String raw) {
    StringBuilder decoded = new StringBuilder();
    int at = 0;
    while (at < raw.length()) {
      boolean escape = raw.charAt(at) == '%';
      decoded.append(escape ? escaped(raw, at) : raw.charAt(at));
      at += escape ? 3 : 1;
    }
    return decoded.toString();
  }

  private static char escaped(String raw, int at) {
    if (at + 2 >= raw.length()
        || !HexFormat.isHexDigit(raw.charAt(at + 1))
        || !HexFormat.isHexDigit(raw.charAt(at + 2))) {
      throw new MalformedUrlException("the path holds a broken percent-escape");
    }
    char c = (char) HexFormat.fromHexDigits(raw, at + 1, at + 3);
    if (SEPARATORS.matches(c)) {
      throw new MalformedUrlException("the path holds an encoded separator");
    }
    if (c < ' ' || c > '~') {
      throw new MalformedUrlException("the path encodes a control or non-ASCII character");
    }
    return c;
  }
}
