package io.cardlane.cli;

import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.yaml.Scalars;
import java.net.URI;
import java.time.Duration;
import java.util.function.Supplier;

/** Reads what was typed after an option. A mistake is a usage error that names the option. */
final class Arguments {
  private Arguments() {}

  static <T> T read(String option, Supplier<T> value) {
    try {
      return value.get();
    } catch (IllegalArgumentException e) {
      throw CommandFailure.usage(option + " " + e.getMessage());
    }
  }

  static Duration duration(String option, String text) {
    return read(option, () -> Scalars.duration(text));
  }

  static URI webUrl(String name, String text) {
    String link = Fields.link(TextNode.valueOf(text));
    URI url = URI.create(link == null ? "" : link);
    if (link == null
        || url.getPort() > 65_535
        || url.getRawQuery() != null
        || url.getRawFragment() != null
        || url.getRawUserInfo() != null) {
      throw CommandFailure.usage(
          name + " must be an http or https address with no query, like http://127.0.0.1:8080");
    }
    return url;
  }
}
