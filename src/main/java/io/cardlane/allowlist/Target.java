package io.cardlane.allowlist;

import java.net.InetAddress;
import java.util.List;
import java.util.Optional;

/** A URL, parsed once: the value that is checked is the value that is called. */
public final class Target {
  private static final int MAX_LENGTH = 8192;

  private final Origin origin;
  private final String path;
  private final String pathAndQuery;
  private final List<String> segments;
  private final List<String> folded;

  private Target(Origin origin, String pathAndQuery) {
    int query = pathAndQuery.indexOf('?');
    this.origin = origin;
    this.pathAndQuery = pathAndQuery;
    this.path = query < 0 ? pathAndQuery : pathAndQuery.substring(0, query);
    this.segments = Segments.parse(path);
    this.folded = Segments.fold(segments);
  }

  /**
   * @throws MalformedUrlException if two parsers could disagree on where the URL points
   */
  public static Target parse(String url) {
    requirePlain(url);
    int scheme = url.indexOf("://");
    if (scheme < 0) {
      throw new MalformedUrlException("the URL must start with https://");
    }
    int end = scheme + 3;
    while (end < url.length() && url.charAt(end) != '/' && url.charAt(end) != '?') {
      end++;
    }
    Origin origin = Origin.parse(url.substring(0, scheme), url.substring(scheme + 3, end));
    String rest = url.substring(end);
    return new Target(origin, rest.startsWith("/") ? rest : "/" + rest);
  }

  private static void requirePlain(String url) {
    if (url.length() > MAX_LENGTH) {
      throw new MalformedUrlException("the URL is longer than " + MAX_LENGTH + " characters");
    }
    for (int i = 0; i < url.length(); i++) {
      char c = url.charAt(i);
      if (c <= ' ' || c > '~') {
        throw new MalformedUrlException(
            "the URL holds a space, a control or a non-ASCII character");
      }
      if (c == '\\') {
        throw new MalformedUrlException("the URL holds a backslash");
      }
      if (c == '#') {
        throw new MalformedUrlException("the URL holds a fragment (#)");
      }
    }
  }

  /** {@code https} or {@code http}. */
  public String scheme() {
    return origin.scheme();
  }

  public boolean tls() {
    return scheme().equals("https");
  }

  /** In lower case. An IPv6 address has no brackets. */
  public String host() {
    return origin.host();
  }

  public int port() {
    return origin.port();
  }

  /** The value of the Host header. */
  public String authority() {
    return origin.authority();
  }

  /** The address that the host spells, if it is not a name. */
  public Optional<InetAddress> address() {
    return origin.address();
  }

  /** As written, without the query. Secret on the proxy and callback lanes. */
  public String path() {
    return path;
  }

  /** What goes on the request line, byte for byte as it was written. */
  public String pathAndQuery() {
    return pathAndQuery;
  }

  /** The whole URL, for the wire only. */
  public String url() {
    return origin + pathAndQuery;
  }

  Origin origin() {
    return origin;
  }

  List<String> segments() {
    return segments;
  }

  List<String> folded() {
    return folded;
  }

  /** Scheme, host and port alone, since a path or a query may be secret. */
  @Override
  public String toString() {
    return origin.toString();
  }
}
