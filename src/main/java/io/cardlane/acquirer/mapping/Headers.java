package io.cardlane.acquirer.mapping;

import io.cardlane.yaml.YamlNode;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** A request's headers. A value can never start a new line, and one that is empty is left out. */
record Headers(Map<String, Phrase> values) {
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][\\w.-]*");
  private static final Pattern ACCENTS = Pattern.compile("\\p{M}+");
  private static final Pattern UNFIT = Pattern.compile("[^\\x20-\\x7E]+");
  private static final Set<String> RESERVED =
      Set.of("host", "content-length", "content-type", "transfer-encoding", "connection");

  static Headers of(YamlNode node, Scope scope) {
    Map<String, Phrase> values = new LinkedHashMap<>();
    node.map()
        .forEach(
            (name, value) -> {
              Phrase phrase = Phrase.of(value, scope);
              String lower = name.toLowerCase(Locale.ROOT);
              if (!NAME.matcher(name).matches()) {
                value.reject("is not a header's name");
              } else if (RESERVED.contains(lower) || lower.startsWith("x-provider-")) {
                value.reject("is set by Cardlane; remove it");
              } else if (UNFIT.matcher(phrase.outline("")).find()) {
                value.reject("must be one line of ASCII");
              } else if (phrase.marks().size() > 1) {
                value.reject("can hold one signature or digest, not several");
              }
              values.put(name, phrase);
            });
    return new Headers(values);
  }

  Map<String, String> render(Input input, Map<String, String> marks) {
    Map<String, String> headers = new LinkedHashMap<>();
    values.forEach(
        (name, phrase) -> {
          String value = phrase.render(input, Headers::escape, marks).strip();
          if (!value.isEmpty()) {
            headers.put(name, value);
          }
        });
    return headers;
  }

  private static String escape(String value) {
    return UNFIT.matcher(value).find()
        ? UNFIT
            .matcher(
                ACCENTS.matcher(Normalizer.normalize(value, Normalizer.Form.NFKD)).replaceAll(""))
            .replaceAll(" ")
        : value;
  }
}
