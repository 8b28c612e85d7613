package io.cardlane.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.ledger.Database;
import io.cardlane.model.Secret;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads {@code store.url}: a JDBC URL, or the libpq one that cloud vendors hand out. */
final class PostgresUrl {
  private static final String HOST = "(?:[\\w.-]+|\\[[\\p{XDigit}:.]+])(?::\\d{1,5})?";

  // An @ is allowed only before the host, so that no piece of a password can pass for a host, a
  // database or a parameter, which are all printed.
  private static final Pattern LIBPQ =
      Pattern.compile(
          "(?i)postgres(?:ql)?://(?:(?<user>[^:/?]*)(?::(?<password>[^/?]*))?@)?"
              + ("(?<hosts>" + HOST + "(?:," + HOST + ")*)")
              + "(?:/(?<database>[^/?@]*))?(?:\\?(?<query>[^@]*))?");

  private static final Map<String, String> JDBC_NAMES =
      Map.of("application_name", "ApplicationName", "channel_binding", "channelBinding");

  private PostgresUrl() {}

  /**
   * @throws IllegalArgumentException with a message that never quotes the URL
   */
  static Database.Postgres parse(String url) {
    if (url.startsWith("jdbc:postgresql:") && !url.matches("[^?]*@.*")) {
      return new Database.Postgres(url, null, null);
    }
    Matcher parts = LIBPQ.matcher(url);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "it must look like postgres://USER:PASSWORD@HOST:5432/DATABASE, with each / ? @ and % in"
              + " a value escaped as %2F %3F %40 and %25, or like jdbc:postgresql://HOST:5432/DATABASE");
    }
    String user = decode(parts.group("user"));
    String password = decode(parts.group("password"));
    StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
    for (String parameter : requireNonNullElse(parts.group("query"), "").split("&", -1)) {
      String[] pair = parameter.split("=", 2);
      String value = pair.length == 2 ? decode(pair[1]) : "";
      switch (pair[0]) {
        case "" -> {}
        case "user" -> user = value;
        case "password" -> password = value;
        default -> query.add(JDBC_NAMES.getOrDefault(pair[0], pair[0]) + "=" + encode(value));
      }
    }
    return new Database.Postgres(
        "jdbc:postgresql://"
            + parts.group("hosts")
            + "/"
            + encode(decode(parts.group("database")))
            + query,
        user.isEmpty() ? null : user,
        password.isEmpty() ? null : new Secret(password));
  }

  /** To libpq a plus sign is itself; to the JDBC driver it is a space. */
  private static String decode(@Nullable String text) {
    try {
      return text == null ? "" : URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException quotesTheText) {
      throw new IllegalArgumentException("a % in it starts no escape; write that sign as %25");
    }
  }

  private static String encode(String text) {
    return URLEncoder.encode(text, UTF_8);
  }
}
