package io.cardlane.acquirer.mapping;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Recognises a condition that rests on a code in the reply's body, such as {@code .error ==
 * "not_found"}. Any form that it does not know is taken to hold for a wrong URL's reply too.
 */
final class CodeTests {
  private static final Pattern TEXT = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)++\"|\"\"");
  private static final String FIELD = "(?:\\.[\\w-]++)++";
  private static final String CODE = "(?:TEXT|[1-9]\\d*+)";
  private static final Pattern ON_CODE =
      Pattern.compile("%1$s==%2$s|contains\\(%1$s,\\[%2$s(?:,%2$s)*+]\\)".formatted(FIELD, CODE));
  private static final Pattern ON_VARIABLE =
      Pattern.compile("\\$[\\w.-]++(?:[=!<>]{1,2}\\w++)?|not\\(\\$[\\w.-]++\\)");

  private CodeTests() {}

  static boolean restsOnCode(String condition) {
    String outline =
        TEXT.matcher(condition).replaceAll(text -> text.group().length() > 2 ? "TEXT" : "null");
    return Stream.of(outline.split("\\sor\\s", -1)).allMatch(CodeTests::needsCode);
  }

  private static boolean needsCode(String alternative) {
    List<String> onBody =
        Stream.of(alternative.split("\\sand\\s", -1))
            .map(term -> term.replaceAll("\\s", ""))
            .filter(ON_VARIABLE.asMatchPredicate().negate())
            .toList();
    return !onBody.isEmpty() && onBody.stream().allMatch(ON_CODE.asMatchPredicate());
  }
}
