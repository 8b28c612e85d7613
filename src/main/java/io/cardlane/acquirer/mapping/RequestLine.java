package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Text;
import io.cardlane.yaml.Spelling;
import io.cardlane.yaml.YamlNode;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A call's {@code request}, such as {@code POST /charges/{$charge.id}/refunds}. */
record RequestLine(String method, String base, Phrase target) {
  private static final Pattern LINE =
      Pattern.compile("(?is)\\s*(GET|POST|PUT|PATCH|DELETE)\\s+(/.*?)\\s*");
  private static final Pattern URL_TEXT =
      Pattern.compile("(?:[\\w.~!$&'()+,;=:@/?-]|%\\p{XDigit}{2})*+");
  private static final Pattern DOT_SEGMENT = Pattern.compile("/\\.{1,2}(?:/|$)");
  private static final Pattern FILLED_SEGMENT = Pattern.compile("[^/]*\\*[^/]*");

  static RequestLine of(YamlNode call, Scope scope, Common common) {
    Set<String> urls = common.urls();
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
    common
        .secretsIn(pathOf(line.group(2)))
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

  /** Sets these parameters, in place of any of the same name. A list repeats its parameter. */
  static String withQuery(String url, JsonNode values) {
    String path = pathOf(url);
    Set<String> names =
        values
            .propertyStream()
            .map(value -> Text.escape(value.getKey()))
            .collect(Collectors.toSet());
    StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
    Stream.of(url.substring(Math.min(url.length(), path.length() + 1)).split("&", -1))
        .filter(pair -> !pair.isEmpty() && !names.contains(pair.split("=", 2)[0]))
        .forEach(query::add);
    for (Map.Entry<String, JsonNode> value : values.properties()) {
      JsonNode given = value.getValue();
      (given.isArray() ? given.valueStream() : Stream.of(given))
          .forEach(
              each ->
                  query.add(Text.escape(value.getKey()) + "=" + Text.escape(Phrase.textOf(each))));
    }
    return path + query;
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
