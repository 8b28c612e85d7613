package io.cardlane.acquirer.mapping;

import io.cardlane.yaml.YamlNode;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One item of {@code replies} or {@code events}: {@code - approved: CONDITION}, and its details.
 */
record OutcomeRule(Meaning meaning, Expression condition, Details details) {
  /**
   * @param more keys that the caller reads itself
   */
  static Optional<OutcomeRule> of(
      YamlNode node, List<Meaning> allowed, List<String> detailKeys, Scope scope, String... more) {
    List<String> names = allowed.stream().map(meaning -> meaning.key).toList();
    node.keys(Stream.of(names, detailKeys, List.of(more)).flatMap(List::stream).toList());
    List<Meaning> named =
        allowed.stream().filter(meaning -> node.map().containsKey(meaning.key)).toList();
    if (named.size() != 1) {
      node.reject("must name exactly one of " + String.join(", ", names) + ", with its condition");
      return Optional.empty();
    }
    Meaning meaning = named.get(0);
    return Optional.of(
        new OutcomeRule(
            meaning,
            Expression.of(node.get(meaning.key), scope),
            Details.of(node, detailKeys, scope)));
  }

  static List<OutcomeRule> listOf(
      YamlNode replies, List<Meaning> allowed, List<String> detailKeys, Scope scope) {
    return replies.list().stream()
        .flatMap(node -> of(node, allowed, detailKeys, scope).stream())
        .toList();
  }

  OutcomeRule inheriting(Details defaults) {
    return new OutcomeRule(meaning, condition, defaults.overriddenBy(details));
  }
}
