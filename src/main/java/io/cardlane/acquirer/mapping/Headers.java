package io.cardlane.acquirer.mapping;

import io.cardlane.acquirer.SecureCall;
import io.cardlane.model.CardToken;
import io.cardlane.yaml.YamlNode;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A request's headers. A value can never start a new line, and one that is empty is left out. */
record Headers(Map<String, Phrase> values) {
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][\\w.-]*");
  private static final Pattern ACCENTS = Pattern.compile("\\p{M}+");
  private static final Pattern UNFIT = Pattern.compile("[^\\x20-\\x7E]+");
  private static final Set<String> RESERVED =
      Set.of("host", "content-length", "content-type", "transfer-encoding", "connection");

  /** No header's text can hold it, so it shows where a placeholder goes. */
  private static final String GAP = "\0";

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
                value.reject("can hold one card token, signature or digest, not several");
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

  /** Adds them to a card call. One whose token the payment lacks is left out. */
  void addTo(SecureCall call, Input input, Map<String, CardToken> tokens) {
    values.forEach(
        (name, phrase) -> {
          String mark = phrase.marks().stream().findFirst().orElse("");
          String[] parts =
              phrase.render(input, Headers::escape, Map.of(mark, GAP)).strip().split(GAP, -1);
          CardToken token = tokens.get(mark);
          if (token != null) {
            call.header(name, parts[0], token, parts[1]);
          } else if (mark.isEmpty() && !parts[0].isEmpty()) {
            call.header(name, parts[0]);
          }
        });
  }

  Stream<String> marks() {
    return values.values().stream().flatMap(phrase -> phrase.marks().stream());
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
