package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.model.OperationKind;
import io.cardlane.yaml.Problem;
import io.cardlane.yaml.YamlNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds what is probably a mistake in a file that is valid. */
final class MappingLint {
  private static final Pattern IDEMPOTENCY_KEY =
      Pattern.compile("(?i).*idempot.*|paypal-request-id");
  private static final Pattern CARD_TOKEN =
      Pattern.compile("\\$card\\.(number|holder|securityCode)");
  private static final Pattern SUM =
      Pattern.compile("\\$(amount(?!\\.currency)|cart|recipients|interest)\\b");
  private static final Pattern MONEY_VERB =
      Pattern.compile("(?i).*/(capture|refund|void|cancel|reverse|settle)");

  private final Set<Problem> found = new LinkedHashSet<>();
  private final List<YamlNode> commands = new ArrayList<>();
  private final Mapping mapping;
  private final RuleLint rules = new RuleLint(this::warn);

  private MappingLint(Mapping mapping) {
    this.mapping = mapping;
  }

  static List<Problem> warnings(YamlNode root, Mapping mapping) {
    MappingLint lint = new MappingLint(mapping);
    lint.step(root.get("authorize"), Purpose.AUTHORIZE);
    for (OperationKind kind : OperationKind.values()) {
      lint.step(root.get(kind.label()), Purpose.OPERATE);
    }
    lint.step(root.get("reverse"), Purpose.REVERSE);
    for (OperationKind kind : OperationKind.values()) {
      MappedCall.variants(root.get(kind.label())).forEach(call -> lint.operation(call, kind));
    }
    lint.step(root.get("lookUp"), Purpose.FIND_CHARGE);
    lint.step(root.get("totals"), Purpose.TOTALS);
    lint.step(root.get("probe"), Purpose.PROBE);
    lint.authorizations(root);
    lint.values(root.get("auth"), mapping.account.shape());
    lint.values(
        root.get("webhooks").get("verify").get("hmac").get("over"), mapping.account.shape());
    lint.values(
        root.get("webhooks").get("verify").get("hash").get("over"), mapping.account.shape());
    lint.rules.rules(root.get("replies"));
    lint.rules.details(root.get("webhooks").get("read"));
    lint.rules.rules(root.get("webhooks").get("events"));
    // Calls that share a part through an anchor would each report it.
    Set<String> seen = new HashSet<>();
    return lint.found.stream()
        .filter(problem -> seen.add(problem.line() + problem.message().replaceFirst("\\S+", "")))
        .sorted(Comparator.comparingInt(Problem::line))
        .toList();
  }

  private void step(YamlNode step, Purpose purpose) {
    List<YamlNode> earlier = new ArrayList<>();
    for (YamlNode call : MappedCall.variants(step)) {
      earlier.stream()
          .filter(other -> hides(other, call))
          .findFirst()
          .ifPresent(
              other ->
                  warn(
                      call,
                      "is never made, because the call on line "
                          + other.line()
                          + " always comes first; give that one a 'when', or move it down"));
      earlier.add(call);
      call(call, purpose);
    }
  }

  private void call(YamlNode call, Purpose purpose) {
    ObjectNode shape = mapping.account.with(purpose.shape()).shape();
    shape.putObject("previous");
    Mentions.sentBy(call).forEach(part -> values(part, shape));
    rules.call(call, purpose);
    if (purpose.movesMoney()) {
      commands.add(call);
    } else if (movesMoney(call)) {
      warn(
          call.get("request"),
          "looks like a call that moves money, and Cardlane repeats this one freely; use the API's call that only reads");
    }
    if (call.get("then").isPresent()
        && call.get("replies").list().stream().noneMatch(rule -> rule.get("next").isPresent())) {
      warn(
          call.get("then"),
          "is never made; add a rule such as '- next: .status == \"created\"' to the call before it");
    }
    step(call.get("then"), purpose);
  }

  private void operation(YamlNode call, OperationKind kind) {
    step(call.get("lookUp"), Purpose.FIND_OPERATION);
    boolean whole = Mentions.in(call.get("when")).contains("amount");
    if (kind != OperationKind.CANCEL && !whole && row(call).noneMatch(MappingLint::sendsASum)) {
      warn(
          call,
          "sends no $amount, so a partial "
              + kind.label()
              + " would move everything; send it, or add 'when: $amount.minor == $charge.amount.minor'");
    }
    if (kind == OperationKind.REFUND) {
      checkKey(call, Capabilities.Trait.IDEMPOTENT_OPERATIONS, "idempotentOperations");
    }
  }

  private void authorizations(YamlNode root) {
    for (YamlNode call : MappedCall.variants(root.get("authorize"))) {
      checkKey(call, Capabilities.Trait.IDEMPOTENT_AUTHORIZATIONS, "idempotentAuthorizations");
      if (row(call).noneMatch(MappingLint::sendsASum)
          && !Mentions.in(call.get("when")).contains("verificationOnly")) {
        warn(call, "sends no $amount");
      }
    }
  }

  private void checkKey(YamlNode call, Capabilities.Trait trait, String flag) {
    if (mapping.capabilities.has(trait)
        && row(call).noneMatch(each -> Mentions.sends(each, "reference"))) {
      warn(
          call,
          "sends no $reference, though supports."
              + flag
              + " lets Cardlane send it twice; add it as the idempotency key");
    }
  }

  private void values(YamlNode part, ObjectNode shape) {
    Mentions.values(part)
        .forEach(
            value -> {
              String text = value.raw().orElse("");
              String key = value.path().substring(value.path().lastIndexOf('.') + 1);
              Optional<String> bare = BareNames.in(key, text, shape);
              Set<String> named = Mentions.in(value);
              Phrase.unbraced(text).ifPresent(message -> warn(value, message));
              if (bare.isPresent()) {
                warn(
                    value,
                    "sends '"
                        + bare.get()
                        + "' as plain text; write $"
                        + bare.get()
                        + ", in {braces} inside other text");
              } else if (IDEMPOTENCY_KEY.matcher(key).matches()
                  && (!named.contains("reference") || named.contains("now"))) {
                warn(
                    value,
                    "must be $reference, on the call itself: any other key is shared by two payments or refunds, or changes on a resend");
              }
            });
  }

  /** Some APIs take every call at one URL, and tell them apart by a fixed field. */
  private boolean movesMoney(YamlNode call) {
    String line = outline(call);
    if (!line.startsWith("POST ")) {
      return !line.startsWith("GET ");
    }
    return MONEY_VERB.matcher(line).matches()
        || commands.stream()
            .anyMatch(
                command ->
                    outline(command).equals(line)
                        && command.get("url").raw().equals(call.get("url").raw())
                        && !command.get("then").isPresent()
                        && constants(command).containsAll(constants(call)));
  }

  private static String outline(YamlNode call) {
    return call.get("request")
        .raw()
        .orElse("")
        .strip()
        .replaceAll("\\{[^}]*}", "*")
        .replaceAll("\\s+", " ")
        .toUpperCase(Locale.ROOT);
  }

  private static Set<String> constants(YamlNode call) {
    return Stream.of("headers", "json", "form")
        .flatMap(key -> Mentions.values(call.get(key)))
        .map(value -> value.raw().orElse(""))
        .filter(text -> !text.contains("$"))
        .collect(Collectors.toSet());
  }

  private static boolean hides(YamlNode earlier, YamlNode later) {
    Optional<String> when = earlier.get("when").raw();
    return (when.isEmpty() || when.equals(later.get("when").raw()))
        && takesCard(earlier) == takesCard(later)
        && !(takesCard(later) && later.get("then").isList());
  }

  /** The currency alone is no sum. */
  private static boolean sendsASum(YamlNode call) {
    return Mentions.sentBy(call)
        .flatMap(Mentions::values)
        .anyMatch(value -> SUM.matcher(value.raw().orElse("")).find());
  }

  private static boolean takesCard(YamlNode call) {
    return Mentions.values(call)
        .anyMatch(value -> CARD_TOKEN.matcher(value.raw().orElse("")).find());
  }

  private static Stream<YamlNode> row(YamlNode call) {
    return Stream.concat(
        Stream.of(call), MappedCall.variants(call.get("then")).stream().flatMap(MappingLint::row));
  }

  private void warn(YamlNode node, String message) {
    found.add(new Problem(node.file(), node.line(), node.path() + " " + message));
  }
}
