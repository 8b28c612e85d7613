package io.cardlane.acquirer.mapping;

import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Text;
import io.cardlane.yaml.Spelling;
import io.cardlane.yaml.YamlNode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A call's {@code request}, such as {@code POST /charges/{$charge.id}/refunds}. */
record RequestLine(String method, String base, Phrase target) {
  private static final Pattern LINE =
      Pattern.compile("(?is)\\s*(GET|POST|PUT|PATCH|DELETE)\\s+(/.*?)\\s*");
  private static final Pattern URL_TEXT =
      Pattern.compile("(?:[\\w.~!$&'()+,;=:@/?-]|%\\p{XDigit}{2})*+");
  private static final Pattern DOT_SEGMENT = Pattern.compile("/\\.{1,2}(?:/|$)");
  private static final Pattern FILLED_SEGMENT = Pattern.compile("[^/]*\\*[^/]*");

  /**
   * @param secrets credentials that must stay out of the path, which is logged and audited
   */
  static RequestLine of(YamlNode call, Scope scope, Set<String> urls, List<String> secrets) {
    YamlNode node = call.get("request").required("write it like 'POST /payments'");
    Matcher line = LINE.matcher(node.raw().orElse("GET /"));
    String base = call.get("url").text().orElse("api");
    if (call.get("url").isPresent() && !urls.contains(base)) {
      call.get("url").reject("must be a name from urls; " + Spelling.hint(base, urls));
    }
    if (!line.matches()) {
      node.reject("must be a method and a path, like 'POST /payments'; the host goes under urls");
      return new RequestLine("POST", base, Phrase.of("/", node, scope));
    }
    Phrase target = Phrase.of(line.group(2), node, scope);
    if (!URL_TEXT.matcher(target.outline("x")).matches()
        || DOT_SEGMENT.matcher(pathOf(target.outline("x"))).find()) {
      node.reject(
          "has a character or a dot segment that a URL cannot hold; write a value like {$charge.id}, and percent-encode the rest");
    }
    String path = pathOf(line.group(2));
    secrets.stream()
        .filter(
            name ->
                Pattern.compile("\\$credentials\\.\"?" + Pattern.quote(name) + "(?![\\w-])")
                    .matcher(path)
                    .find())
        .forEach(
            name -> node.reject("puts the secret '" + name + "' in a path, and paths are logged"));
    return new RequestLine(line.group(1).toUpperCase(Locale.ROOT), base, target);
  }

  String url(AdapterType.Setup setup, Input input) {
    String rendered = target.render(input, this::escape, Map.of());
    if (DOT_SEGMENT.matcher(pathOf(rendered)).find()) {
      throw new EvaluationException(target.place(), "a value in the path is a dot segment");
    }
    return setup.url(base) + rendered;
  }

  /** The URL as an allowlist entry would name it. */
  String pattern(AdapterType.Setup setup) {
    return setup.url(base) + FILLED_SEGMENT.matcher(pathOf(target.outline("*"))).replaceAll("*");
  }

  private String escape(String value) {
    if (value.isEmpty()) {
      // Without it the URL would name another resource, or a search would find every payment.
      throw new EvaluationException(target.place(), "a value in the URL is empty");
    }
    return Text.escape(value);
  }

  private static String pathOf(String target) {
    int query = target.indexOf('?');
    return query < 0 ? target : target.substring(0, query);
  }
}
