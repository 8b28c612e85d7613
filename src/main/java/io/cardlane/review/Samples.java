package io.cardlane.review;

import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Target;
import io.cardlane.allowlist.UrlPattern;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * Turns patterns into the few URLs that stand for all the rest, so that questions about patterns
 * can be put to the real matcher. A wildcard becomes a word that no pattern spells, which only
 * another wildcard can match; {@code **} becomes every length that any pattern tells apart.
 */
final class Samples {
  private final String word;
  private final int longest;

  Samples(List<UrlPattern> patterns) {
    String spelled = patterns.toString().toLowerCase(Locale.ROOT);
    String candidate = "anything";
    for (int n = 2; spelled.contains(candidate); n++) {
      candidate = "anything" + n;
    }
    this.word = candidate;
    this.longest = patterns.stream().mapToInt(url -> url.segments().size()).max().orElse(0) + 1;
  }

  static Samples of(List<Entry> entries, Stream<UrlPattern> more) {
    return new Samples(Stream.concat(entries.stream().map(Entry::url), more).toList());
  }

  /** What holds for each of these holds for every URL that the pattern matches. */
  List<Target> of(UrlPattern url) {
    return within(url, url);
  }

  /** URLs of the first pattern that stand for those which the second matches too, if any does. */
  List<Target> within(UrlPattern url, UrlPattern other) {
    String host = url.hasWildcardHost() ? word + "." + url.domain() : url.host();
    if (url.matchesHost(other.host()) && !other.hasWildcardHost()) {
      host = other.host();
    }
    if (!other.matchesHost(host)) {
      return List.of();
    }
    List<Target> samples = new ArrayList<>();
    int fixed = url.segments().size();
    for (int length = fixed; length <= (url.isOpen() ? longest : fixed); length++) {
      List<String> path = new ArrayList<>();
      for (int i = 0; i < length; i++) {
        path.add(
            spelled(url, i)
                ? url.segments().get(i)
                : spelled(other, i) && !other.segments().get(i).isEmpty()
                    ? other.segments().get(i)
                    : word);
      }
      samples.add(url.instance(host, path));
      if (url.isOpen()) {
        path.add("");
        samples.add(url.instance(host, path));
      }
    }
    return samples;
  }

  private static boolean spelled(UrlPattern url, int index) {
    return index < url.segments().size() && !url.segments().get(index).equals(UrlPattern.ANY);
  }
}
