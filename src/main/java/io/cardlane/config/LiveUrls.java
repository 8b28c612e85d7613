package io.cardlane.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.AdapterType;
import io.cardlane.allowlist.MalformedUrlException;
import io.cardlane.allowlist.Target;
import java.net.URLDecoder;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Tells an adapter's live URLs from its test ones, however they are spelt. */
final class LiveUrls {
  private LiveUrls() {}

  /** A URL that serves both environments is not a live one. */
  static boolean include(AdapterType type, String url) {
    return parse(url)
        .anyMatch(
            target ->
                likeness(target, type.defaultUrls(true))
                    > likeness(target, type.defaultUrls(false)));
  }

  private static int likeness(Target target, Map<String, String> known) {
    return known.values().stream()
        .flatMap(LiveUrls::parse)
        .filter(each -> each.host().equals(target.host()))
        .mapToInt(each -> likenessOnOneHost(target, each))
        .max()
        .orElse(-1);
  }

  /** The port counts first, and then how much of the path is shared. */
  private static int likenessOnOneHost(Target target, Target known) {
    if (known.port() != target.port()) {
      return 0;
    }
    String base = folder(known);
    return folder(target).startsWith(base) ? 1 + base.length() : 1;
  }

  private static String folder(Target target) {
    String path = URLDecoder.decode(target.path(), UTF_8).toLowerCase(Locale.ROOT);
    return path.endsWith("/") ? path : path + "/";
  }

  /** A URL that does not parse can never be called. */
  private static Stream<Target> parse(String url) {
    try {
      return Stream.of(Target.parse(url));
    } catch (MalformedUrlException unusable) {
      return Stream.empty();
    }
  }
}
