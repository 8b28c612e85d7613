package io.cardlane.acquirer.mapping;

import com.google.common.base.CharMatcher;
import com.schibsted.spt.data.jslt.impl.BuiltinFunctions;
import io.cardlane.yaml.Spelling;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Says what is wrong with an expression that does not compile, and how to mend it. */
final class SyntaxHints {
  private static final Pattern TEXT = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"");
  private static final Pattern FUNCTION =
      Pattern.compile("(?<![\\w.$-])([A-Za-z][\\w-]*+)\\s*+\\(");
  private static final Pattern WORD =
      Pattern.compile("(?<![\\w.$-])([A-Za-z_][\\w.-]*+)(?!\\s*+\\()");
  private static final Set<String> KEYWORDS =
      Set.of("and", "or", "if", "else", "for", "let", "true", "false", "null");
  private static final List<String> FUNCTIONS =
      Stream.of(
              BuiltinFunctions.functions.keySet(),
              BuiltinFunctions.macros.keySet(),
              Functions.ALL.stream().map(each -> each.getName()).toList())
          .flatMap(Collection::stream)
          .sorted()
          .toList();

  /** Tried in this order, on the expression with its texts emptied. */
  private static final List<Hint> HINTS =
      List.of(
          new Hint(
              "['\u2018\u2019\u201c\u201d]",
              "has text in single or curly quotes; write \"straight double quotes\""),
          new Hint("^(?:[^\"]|\"\")*+\"", "opens a text with \" and never closes it"),
          new Hint("[=!]==|<>", "compares with an unknown sign; write == or !="),
          new Hint("^(?!.*\\blet\\b).*(?<![=!<>])=(?!=)", "compares with one =; write =="),
          new Hint("&&?|\\bAND\\b", "joins conditions with && or AND; write 'and'"),
          new Hint("\\|\\||\\bOR\\b", "joins conditions with || or OR; write 'or'"),
          new Hint("!(?!=)|\\bnot\\s++(?!\\()", "negates with ! or a bare not; write not(...)"),
          new Hint("\\sin\\s", "uses 'in'; write contains(.status, [\"a\", \"b\"])"),
          new Hint(
              "\\?",
              "uses ?; write if (CONDITION) A else B. A missing field is null and needs no guard"),
          new Hint(
              "\\bthen\\b|(?<![\\w.$])if\\s++(?!\\()",
              "must write a choice as if (CONDITION) A else B"),
          new Hint(
              "\\$\\.",
              "starts a path with $.; write .name for the reply's field, and $name for a variable"),
          new Hint(
              "\\w\\.\\d++(?![\\d])(?<![\\s(]\\d{1,9}\\.\\d{1,9})",
              "picks an item with a dot; write .items[0]"),
          new Hint(
              "(?:[-+*/=<>,]|\\band|\\bor)\\s*+\\)*+\\s*+$", "ends where a value should follow"));

  private record Hint(Pattern form, String text) {
    Hint(String form, String text) {
      this(Pattern.compile(form, Pattern.DOTALL), text);
    }
  }

  private SyntaxHints() {}

  /**
   * @param said the parser's own message
   */
  static String of(String source, String said) {
    String outline = TEXT.matcher(source).replaceAll("\"\"");
    return HINTS.stream()
        .filter(hint -> hint.form().matcher(outline).find())
        .map(Hint::text)
        .findFirst()
        .or(() -> unbalanced(outline))
        .or(
            () ->
                firstOf(FUNCTION, outline, FUNCTIONS)
                    .map(
                        name ->
                            "calls "
                                + name
                                + "(), which is no function; "
                                + Spelling.hint(name, FUNCTIONS)))
        .or(
            () ->
                firstOf(WORD, outline, List.of())
                    .filter(word -> !outline.contains("let "))
                    .map(
                        word ->
                            "has the bare word "
                                + word
                                + "; write \""
                                + word
                                + "\" for text, ."
                                + word
                                + " for the reply's field, or $"
                                + word
                                + " for a variable"))
        .orElseGet(() -> inOtherWords(said));
  }

  private static Optional<String> unbalanced(String outline) {
    return Stream.of("()", "[]", "{}")
        .filter(
            pair ->
                CharMatcher.is(pair.charAt(0)).countIn(outline)
                    != CharMatcher.is(pair.charAt(1)).countIn(outline))
        .map(
            pair ->
                "has a "
                    + pair.charAt(0)
                    + " or "
                    + pair.charAt(1)
                    + " with no partner; inside YAML's { } or [ ], put the whole expression in 'single quotes'")
        .findFirst();
  }

  private static Optional<String> firstOf(Pattern form, String outline, List<String> known) {
    return form.matcher(outline)
        .results()
        .map(found -> found.group(1))
        .filter(name -> !KEYWORDS.contains(name) && !known.contains(name))
        .findFirst();
  }

  private static String inOtherWords(String said) {
    Matcher column = Pattern.compile("column (\\d+)").matcher(said);
    return column.find()
        ? "cannot be read from character "
            + column.group(1)
            + " on; look there for a missing operator or comma"
        : "cannot be evaluated: " + said.lines().findFirst().orElse("");
  }
}
