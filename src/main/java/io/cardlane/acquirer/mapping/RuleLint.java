package io.cardlane.acquirer.mapping;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.yaml.YamlNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The warnings about conditions, and about what is read from a reply. */
record RuleLint(BiConsumer<YamlNode, String> warn) {
  private static final Pattern QUOTED_VARIABLE =
      Pattern.compile(
          "\"\\{?(\\$[a-z][\\w.]*)}?\"|[=!]=\\s*\"(reference|amount\\.(?:minor|major|text)|charge\\.(?:id|reference))\"");
  private static final Pattern READS_BODY = Pattern.compile("(?<![\\w\\])\"])\\.[A-Za-z_\"\\[]");
  private static final List<String> NEVER_FIXED =
      List.of(
          "id",
          "authorizationCode",
          "nsu",
          "minorAmount",
          "majorAmount",
          "pix",
          "chargeId",
          "reference",
          "eventId",
          "operationReference",
          "held",
          "refunded");

  void call(YamlNode call, Purpose purpose) {
    condition(call.get("when"), false);
    condition(call.get("where"), false);
    condition(call.get("nextPage").get("when"), false);
    details(call.get("read"));
    rules(call.get("replies"));
    YamlNode where = call.get("where");
    boolean filtered = Mentions.sends(call, "reference") || !Mentions.in(where).isEmpty();
    if (where.isPresent()
        && !filtered
        && (purpose == Purpose.FIND_CHARGE || where.path().startsWith("refund"))) {
      warn.accept(
          where,
          "uses no variable, so it fits what others made too; compare with $reference or $amount");
    }
  }

  void rules(YamlNode replies) {
    List<YamlNode> results = new ArrayList<>();
    for (YamlNode rule : replies.list()) {
      details(rule);
      for (Meaning meaning : Meaning.values()) {
        YamlNode condition = rule.get(meaning.key);
        // Leaving every other reply open, or looking up on every event, is safe.
        condition(condition, meaning == Meaning.UNKNOWN || meaning == Meaning.LOOK_UP);
        if (condition.isPresent() && meaning.isResult()) {
          results.forEach(earlier -> shadowing(earlier, condition));
          results.add(condition);
        }
      }
    }
  }

  void details(YamlNode node) {
    for (String key : NEVER_FIXED) {
      node.get(key)
          .raw()
          .filter(text -> text.matches("[A-Za-z_][\\w.\\[\\]]*"))
          .ifPresent(
              text ->
                  warn.accept(
                      node.get(key),
                      "is the fixed text '" + text + "'; write ." + text + " to read the reply"));
    }
  }

  private void condition(YamlNode node, boolean mayAlwaysHold) {
    String source = node.raw().orElse("").strip();
    Matcher quoted = QUOTED_VARIABLE.matcher(source);
    if (quoted.find()) {
      String name = requireNonNullElse(quoted.group(1), "$" + quoted.group(2));
      warn.accept(
          node,
          "compares with the text "
              + quoted.group().replaceFirst("[^\"]*", "")
              + "; write "
              + name
              + " with no quotes");
    } else if (!source.isEmpty()) {
      ConstantConditions.valueOf(source)
          .ifPresent(
              holds -> {
                if (!holds) {
                  warn.accept(
                      node,
                      "is never true; check each 'and', and that $status is compared with a number and $method.kind with a kind that exists");
                } else if (!mayAlwaysHold) {
                  warn.accept(
                      node,
                      "is always true; test the reply, and write alternatives as contains(.status, [\"a\", \"b\"])");
                }
              });
    }
  }

  private void shadowing(YamlNode earlier, YamlNode later) {
    String first = earlier.raw().orElse("").strip();
    String second = later.raw().orElse("").strip();
    boolean onStatusAlone =
        Mentions.in(earlier).equals(Set.of("status")) && !READS_BODY.matcher(first).find();
    if (first.equals(second)) {
      warn.accept(
          later, "is never reached, because line " + earlier.line() + " has the same condition");
    } else if (second.startsWith(first + " == \"") && first.matches("[\\w.\\[\\]]+")) {
      warn.accept(
          earlier,
          "is true for any text, so also for what line "
              + later.line()
              + " tests; compare it with a value");
    } else if (earlier.path().endsWith(".approved")
        && onStatusAlone
        && !Mentions.in(later).contains("status")
        && READS_BODY.matcher(second).find()) {
      warn.accept(
          earlier,
          "tests the HTTP status alone, so it also approves what line "
              + later.line()
              + " describes; test the body, or move that rule above it");
    }
  }
}
