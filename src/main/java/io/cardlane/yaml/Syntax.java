package io.cardlane.yaml;

import static io.cardlane.yaml.TreeBuilder.MAX_DEPTH;
import static io.cardlane.yaml.TreeBuilder.MAX_VALUES;
import static io.cardlane.yaml.TreeBuilder.QUOTE_IT;
import static io.cardlane.yaml.TreeBuilder.RESERVED;
import static io.cardlane.yaml.TreeBuilder.TOO_DEEP;
import static io.cardlane.yaml.TreeBuilder.TOO_MANY;

import io.cardlane.yaml.ParsedValue.ParsedList;
import io.cardlane.yaml.ParsedValue.ParsedMap;
import io.cardlane.yaml.ParsedValue.ParsedPair;
import io.cardlane.yaml.ParsedValue.ParsedScalar;
import java.io.StringReader;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.ReaderException;
import org.yaml.snakeyaml.reader.StreamReader;

/**
 * Turns text into a tree of bounded size. The parser's messages quote the file, so none is shown.
 */
final class Syntax {
  private static final int MAX_LINE = 256 << 10;
  private static final char NO_BREAK_SPACE = 0xA0;
  private static final Pattern LAYOUT = Pattern.compile("(?m)^[ \\xA0-]++|:[ \\xA0]++");

  private final YamlFile file;
  private int values;

  private Syntax(YamlFile file) {
    this.file = file;
  }

  /** The root, or null for an empty file. */
  static @Nullable ParsedValue compose(YamlFile file, String text) {
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(TextFile.MAX_BYTES);
    String source = withPlainSpaces(text);
    refuseLongWords(file, source);
    try {
      ParserImpl parser = new ParserImpl(new StreamReader(new StringReader(source)), options);
      ParsedValue root = new TreeBuilder(file, parser).document();
      if (root != null) {
        new Syntax(file).check(root, 0);
      }
      return root;
    } catch (MarkedYAMLException e) {
      throw explain(file.name(), source, e);
    } catch (ReaderException e) {
      throw new InvalidFileException(
          file.name(),
          lineAt(source, source.indexOf(e.getCodePoint())),
          "holds the control character U+%04X; delete it".formatted(e.getCodePoint()));
    } catch (YAMLException e) {
      throw new InvalidFileException(file.name(), 0, "is not valid YAML");
    }
  }

  /** JSON may be indented with tabs, and text pasted from a web page with no-break spaces. */
  private static String withPlainSpaces(String text) {
    String plain = text.stripLeading().startsWith("{") ? text.replace('\t', ' ') : text;
    return plain.indexOf(NO_BREAK_SPACE) < 0
        ? plain
        : LAYOUT
            .matcher(plain)
            .replaceAll(
                found -> Matcher.quoteReplacement(found.group().replace(NO_BREAK_SPACE, ' ')));
  }

  /** The parser takes quadratic time over one unbroken word or comment. */
  private static void refuseLongWords(YamlFile file, String text) {
    int start = 0;
    boolean comment = false;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      comment = c != '\n' && (comment || c == '#');
      if (c == '\n' || (c == '"' && !comment)) {
        start = i;
      } else if (i - start > MAX_LINE) {
        throw new InvalidFileException(
            file.name(), lineAt(text, i), "the line is longer than the limit of 256 KiB");
      }
    }
  }

  private static int lineAt(String text, int index) {
    return (int) text.chars().limit(Math.max(index, 0)).filter(c -> c == '\n').count() + 1;
  }

  /** Aliases are followed, so a small file that expands without end is refused here. */
  private void check(ParsedValue node, int depth) {
    if (depth > MAX_DEPTH) {
      throw new InvalidFileException(file.name(), node.line(), TOO_DEEP);
    }
    if (++values > MAX_VALUES) {
      throw new InvalidFileException(file.name(), 0, TOO_MANY);
    }
    if (!node.tag().startsWith(Tag.PREFIX)) {
      file.report(node.line(), "a value that starts with ! is read as a YAML tag; " + QUOTE_IT);
    }
    if (node instanceof ParsedList list) {
      list.items().forEach(item -> check(item, depth + 1));
    } else if (node instanceof ParsedMap map) {
      checkKeys(map);
      map.pairs().forEach(entry -> check(entry.value(), depth + 1));
    }
  }

  private void checkKeys(ParsedMap map) {
    Map<String, Integer> lines = new HashMap<>();
    for (ParsedPair entry : map.pairs()) {
      file.accountFor("");
      int line = entry.key().line();
      if (entry.key() instanceof ParsedScalar key) {
        Integer first = lines.putIfAbsent(key.text(), line);
        if (first != null) {
          file.report(
              line,
              "repeated key '"
                  + YamlNode.shown(key.text())
                  + "', first on line "
                  + first
                  + "; keep one");
        }
      } else {
        file.report(line, "a key must be plain text; if a value starts with { or [, " + QUOTE_IT);
      }
    }
  }

  private static InvalidFileException explain(String file, String text, MarkedYAMLException e) {
    String said = e.getContext() + " " + e.getProblem();
    boolean unclosed =
        said.contains("quoted scalar") || said.contains("simple key") || said.contains("flow");
    Mark mark = unclosed && e.getContextMark() != null ? e.getContextMark() : e.getProblemMark();
    int line = mark == null ? 0 : mark.getLine() + 1;
    String content = text.lines().skip(Math.max(line - 1, 0)).findFirst().orElse("");
    return new InvalidFileException(file, line, "not valid YAML: " + fix(said, content));
  }

  private static String fix(String said, String line) {
    if (line.startsWith("```")) {
      return "remove the ``` lines that were pasted with it";
    } else if (said.contains("TAB")) {
      return "indent with spaces, not tabs";
    } else if (said.contains("escape")) {
      return "a backslash in double quotes starts an escape; " + QUOTE_IT;
    } else if (said.contains("quoted scalar")) {
      return "a quote is opened and never closed";
    } else if (said.contains("flow")) {
      return line.contains("${")
          ? "inside { } or [ ], write \"${NAME}\" with quotes"
          : "a { or [ opened here lacks a comma or its closing bracket";
    } else if (said.contains("alias")) {
      return "a value that starts with * must name an &anchor above it; otherwise " + QUOTE_IT;
    } else if (said.contains("cannot start any token")
        || said.contains("tag")
        || said.contains("anchor")) {
      return RESERVED;
    } else if (said.contains("simple key")) {
      return "write 'key: value', with a space after the colon";
    } else if (said.contains("mapping values")) {
      return "check the indentation, and the space after the colon on the line above; if the value holds ': ', "
          + QUOTE_IT;
    }
    return "check the indentation and quotes of this line against those above";
  }
}
