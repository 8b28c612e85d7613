package io.cardlane.config;

import com.google.common.net.InetAddresses;
import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.MalformedUrlException;
import io.cardlane.allowlist.Target;
import io.cardlane.certs.IdentityFiles;
import io.cardlane.model.Secret;
import io.cardlane.yaml.Scalars;
import io.cardlane.yaml.YamlNode;
import java.net.InetAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The kinds of value that several sections share. After a mistake each gives a stand-in. */
final class Values {
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,63}");
  private static final Pattern HEADER_VALUE = Pattern.compile("[ -~]{1,1024}");
  private static final Pattern HOST = Pattern.compile("[A-Za-z0-9_.-]{1,253}");

  private Values() {}

  /** Names end up in URLs, metric labels and ledger keys, where a colon marks undeclared stores. */
  static void checkName(String name, YamlNode node) {
    if (!NAME.matcher(name).matches()) {
      node.reject(
          "needs another name: up to 64 letters, digits, dots, dashes and underscores, with no colon or space");
    }
  }

  /** Blank text counts as absent, which is what {@code ${NAME:-}} relies on. */
  static Optional<String> text(YamlNode node) {
    return node.text().map(String::strip).filter(text -> !text.isEmpty());
  }

  static Optional<String> requiredText(YamlNode node, String fix) {
    boolean written = node.required(fix).raw().filter(raw -> !raw.isBlank()).isPresent();
    Optional<String> text = node.text().map(String::strip);
    if (written && text.filter(String::isEmpty).isPresent()) {
      node.reject("is empty once its variables are filled in; give it a value");
    }
    return text.filter(value -> !value.isEmpty());
  }

  static @Nullable Secret optionalSecret(YamlNode node) {
    return text(node).map(Secret::new).orElse(null);
  }

  /** A required key or token that travels in a header. */
  static String headerValue(YamlNode node) {
    Optional<String> text = requiredText(node, "add it");
    if (text.isPresent() && !HEADER_VALUE.matcher(text.get()).matches()) {
      node.reject("travels in a header, so it must be one line of at most 1024 ASCII characters");
    }
    return text.orElseGet(Values::unguessable);
  }

  static String unguessable() {
    return UUID.randomUUID().toString();
  }

  static Optional<Path> path(YamlNode node, Path folder) {
    return node.as(text -> resolve(folder, text.strip()));
  }

  private static Path resolve(Path folder, String text) {
    if (text.isEmpty() || text.contains("\n") || text.indexOf(0) >= 0) {
      throw new IllegalArgumentException("must be the path of a file or folder, not its contents");
    }
    Path path =
        text.startsWith("~/")
            ? Path.of(System.getProperty("user.home"), text.substring(2))
            : folder.resolve(text.replace('\\', '/'));
    return path.normalize();
  }

  static @Nullable IdentityFiles identity(YamlNode node, Path folder) {
    if (!node.keys("certificate", "key", "password").isPresent()) {
      return null;
    }
    Path key = path(node.get("key"), folder).orElse(null);
    Secret password = optionalSecret(node.get("password"));
    return path(node.get("certificate").required("name a PEM or PKCS#12 file"), folder)
        .map(certificate -> new IdentityFiles(certificate, key, password))
        .orElse(null);
  }

  /** The bounds are written as the user would write them. */
  static Duration duration(YamlNode node, Duration fallback, String min, String max) {
    return node.as(text -> between(Scalars.duration(text), min, max)).orElse(fallback);
  }

  static Duration between(Duration value, String min, String max) {
    if (value.compareTo(Scalars.duration(min)) < 0 || value.compareTo(Scalars.duration(max)) > 0) {
      throw new IllegalArgumentException("must be from " + min + " to " + max);
    }
    return value;
  }

  static String host(YamlNode node) {
    return node.as(
            text -> {
              String host = text.strip().replaceAll("^\\[|]$", "");
              if (!HOST.matcher(host).matches() && !InetAddresses.isInetAddress(host)) {
                throw new IllegalArgumentException(
                    "must be an address alone, such as 127.0.0.1 or 0.0.0.0, with no scheme or port");
              }
              return host;
            })
        .orElse("127.0.0.1");
  }

  /** A URL that paths are appended to, without its final slash. */
  static String baseUrl(String text) {
    Target target;
    try {
      target = Target.parse(text.strip());
      new URI(target.url());
    } catch (MalformedUrlException e) {
      throw new IllegalArgumentException("is not a usable URL: " + e.getMessage());
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException("is not a usable URL: " + e.getReason());
    }
    if (text.contains("?") || text.contains("*")) {
      throw new IllegalArgumentException("must have no query and no wildcard");
    }
    boolean local =
        target.host().equals("localhost")
            || target.address().filter(InetAddress::isLoopbackAddress).isPresent();
    if (!target.tls() && !local) {
      throw new IllegalArgumentException(
          "must start with https://; http is only for localhost and loopback addresses");
    }
    return target.url().replaceAll("/+$", "");
  }

  static Predicate<InetAddress> addresses(YamlNode node) {
    AddressRule rule = AddressRule.NONE;
    for (YamlNode item : node.list()) {
      rule =
          rule.or(
              item.required()
                  .text()
                  .flatMap(text -> build(item, () -> AddressRule.parse(text.strip())))
                  .orElse(AddressRule.NONE));
    }
    return rule::permits;
  }

  /** Calls a constructor that refuses wrong values with a sentence of its own. */
  static <T> Optional<T> build(YamlNode node, Supplier<T> constructor) {
    try {
      return Optional.of(constructor.get());
    } catch (IllegalArgumentException e) {
      node.reject("is wrong: " + e.getMessage());
      return Optional.empty();
    }
  }
}
