package io.cardlane.acquirer.pix;

import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Outcome;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** The fixed headers and query parameters that some PSPs want on every call of an account. */
final class PixAdditions {
  private static final String PAIR = "[\\w-]++=[!-%'-~]++";
  private static final String PAIRS = PAIR + "(?:&" + PAIR + ")*+";
  private static final String OURS =
      "(?i)(?!(?:.*&)?(?:authorization|host|content-\\w+|transfer-encoding)=)";

  static final List<Credentials.Form> FORMS =
      List.of(
          new Credentials.Form(
              "headers",
              OURS + PAIRS,
              "name=value pairs joined by &, with no spaces and no header that Cardlane sets"),
          new Credentials.Form("query", PAIRS, "name=value pairs joined by &, with no spaces"));

  private PixAdditions() {}

  /** The same conversation, with the additions on each of its calls. */
  static Exchange on(Credentials credentials, Exchange exchange) {
    if (!(exchange instanceof Exchange.Direct direct)) {
      return exchange;
    }
    for (Credentials.Form form : FORMS) {
      if (form.isBrokenBy(credentials)) {
        return Exchange.done(
            new Outcome.NotSent(
                Outcome.Cause.CREDENTIALS,
                "the credential " + form.name() + " must be " + form.description()));
      }
    }
    DirectCall call = direct.call();
    Map<String, String> headers = new LinkedHashMap<>(call.headers());
    headers.putAll(pairs(credentials, "headers"));
    return new Exchange.Direct(
        new DirectCall(
            call.method(),
            withQuery(credentials, call.url()),
            headers,
            call.body(),
            call.movesMoney()),
        reply -> on(credentials, direct.next().apply(reply)));
  }

  static String withQuery(Credentials credentials, String url) {
    String query =
        pairs(credentials, "query").entrySet().stream()
            .map(pair -> Text.escape(pair.getKey()) + "=" + Text.escape(pair.getValue()))
            .collect(Collectors.joining("&"));
    return query.isEmpty() ? url : url + "?" + query;
  }

  private static Map<String, String> pairs(Credentials credentials, String name) {
    Map<String, String> pairs = new LinkedHashMap<>();
    for (String pair : credentials.find(name).orElse("").split("&", -1)) {
      String[] parts = pair.split("=", 2);
      if (parts.length == 2) {
        pairs.put(parts[0], parts[1]);
      }
    }
    return pairs;
  }
}
