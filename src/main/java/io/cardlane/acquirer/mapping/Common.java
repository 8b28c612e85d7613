package io.cardlane.acquirer.mapping;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What all calls of one file share while it is read.
 *
 * @param account the variables that every request has
 * @param rules the file's own {@code replies}, tried after each call's
 * @param headerNames the reply headers that those rules read
 */
record Common(
    Scope account,
    Set<String> urls,
    List<String> secrets,
    Units units,
    List<OutcomeRule> rules,
    Set<String> headerNames) {
  /** The secret credentials that a text names. */
  Stream<String> secretsIn(String text) {
    return secrets.stream()
        .filter(
            name ->
                Pattern.compile("\\$credentials\\.\"?" + Pattern.quote(name) + "(?![\\w-])")
                    .matcher(text)
                    .find());
  }
}
