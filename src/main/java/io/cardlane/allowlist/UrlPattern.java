package io.cardlane.allowlist;

import java.net.IDN;
import java.net.InetAddress;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An entry's {@code url}. A leading {@code *.} in the host is one label; in the path, {@code *} is
 * one segment and a final {@code **} is the rest, or nothing.
 */
public final class UrlPattern {
  public static final String ANY = "*";
  private static final String REST = "**";
  private static final int MAX_HOST = 200;
  private static final int MAX_PATH = 2000;
  private static final int MAX_SEGMENTS = 32;
  private static final Pattern PARTS =
      Pattern.compile("([A-Za-z]+://)(\\*\\.)?([^/]*)(.*)", Pattern.DOTALL);

  private final Origin origin;
  private final List<String> segments;
  private final List<String> folded;
  private final boolean open;

  private UrlPattern(Origin origin, List<String> segments, boolean open) {
    this.origin = origin;
    this.segments = segments;
    this.folded = Segments.fold(segments);
    this.open = open;
  }

  /**
   * @throws MalformedUrlException with a message that says how to write it
   */
  public static UrlPattern parse(String text) {
    Matcher parts = PARTS.matcher(text);
    if (!parts.matches()) {
      throw new MalformedUrlException("the URL must start with https://");
    }
    if (text.contains("?")) {
      throw new MalformedUrlException("the query is never matched; remove the ? and what follows");
    }
    if (text.contains("{") || text.contains("}")) {
      throw new MalformedUrlException(
          "{name} is not expanded here; write * for a segment that varies");
    }
    String authority = parts.group(3);
    if (authority.contains(ANY)) {
      throw new MalformedUrlException(
          "a host's only wildcard is a leading *. as in *.acquirer.example");
    }
    requireAscii(authority);
    Target plain = Target.parse(parts.group(1) + authority + parts.group(4));
    boolean wildcard = parts.group(2) != null;
    if (wildcard && plain.address().isPresent()) {
      throw new MalformedUrlException("an IP address cannot have a wildcard");
    }
    List<String> all = plain.segments();
    boolean open = plain.path().endsWith("/" + REST);
    List<String> segments = open ? all.subList(0, all.size() - 1) : all;
    if (plain.path().toLowerCase(Locale.ROOT).contains("%2a")
        || segments.stream().anyMatch(segment -> segment.contains(ANY) && !segment.equals(ANY))) {
      throw new MalformedUrlException("in a path, * must be a whole segment and ** the last one");
    }
    if (plain.host().length() > MAX_HOST
        || all.size() > MAX_SEGMENTS
        || Segments.format(all).length() > MAX_PATH) {
      throw new MalformedUrlException(
          "the limits are %d characters of host, and %d characters and %d segments of path"
              .formatted(MAX_HOST, MAX_PATH, MAX_SEGMENTS));
    }
    return new UrlPattern(
        plain.origin().withHost((wildcard ? "*." : "") + plain.host()), segments, open);
  }

  private static void requireAscii(String authority) {
    if (authority.chars().allMatch(c -> c < 128)) {
      return;
    }
    String advice;
    try {
      advice = "if it is meant, write it as " + IDN.toASCII(authority.replaceFirst(":\\d+$", ""));
    } catch (IllegalArgumentException unconvertible) {
      advice = "type it again";
    }
    throw new MalformedUrlException(
        "the host has non-ASCII characters, which can imitate another host; " + advice);
  }

  public String scheme() {
    return origin.scheme();
  }

  /** With its leading {@code *.}, if any. */
  public String host() {
    return origin.host();
  }

  public int port() {
    return origin.port();
  }

  public String authority() {
    return origin.authority();
  }

  public boolean hasWildcardHost() {
    return host().startsWith("*.");
  }

  /** The host without its wildcard. */
  public String domain() {
    return hasWildcardHost() ? host().substring(2) : host();
  }

  public Optional<InetAddress> address() {
    return origin.address();
  }

  /** The decoded segments before any {@code **}. A final slash is an empty last segment. */
  public List<String> segments() {
    return segments;
  }

  /** Whether the path ends with {@code **}. */
  public boolean isOpen() {
    return open;
  }

  public String path() {
    String fixed = Segments.format(segments);
    return !open ? fixed : segments.isEmpty() ? "/" + REST : fixed + "/" + REST;
  }

  /** A URL with this scheme and port, and the given host and decoded segments. */
  public Target instance(String host, List<String> path) {
    return Target.parse(origin.withHost(host) + Segments.format(path));
  }

  public boolean matchesHost(String host) {
    if (!hasWildcardHost()) {
      return host().equals(host);
    }
    int dot = host.indexOf('.');
    return dot > 0
        && host.length() - dot == host().length() - 1
        && host().regionMatches(1, host, dot, host.length() - dot);
  }

  /**
   * @param forgiving whether to overlook letter case, final dots and a final slash
   */
  boolean matchesPath(Target target, boolean forgiving) {
    List<String> wanted = forgiving ? folded : segments;
    List<String> given = forgiving ? target.folded() : target.segments();
    if (open ? given.size() < wanted.size() : given.size() != wanted.size()) {
      return false;
    }
    for (int i = 0; i < wanted.size(); i++) {
      if (wanted.get(i).equals(ANY)
          ? given.get(i).isEmpty()
          : !wanted.get(i).equals(given.get(i))) {
        return false;
      }
    }
    return true;
  }

  List<String> folded() {
    return folded;
  }

  /**
   * Higher for a pattern that says more: an exact host, then fixed segments, then a closed path.
   */
  int specificity() {
    int fixed = (int) segments.stream().filter(segment -> !segment.equals(ANY)).count();
    return (hasWildcardHost() ? 0 : 1 << 20) + 2 * fixed + (open ? 0 : 1);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof UrlPattern that && toString().equals(that.toString());
  }

  @Override
  public int hashCode() {
    return toString().hashCode();
  }

  @Override
  public String toString() {
    return origin + path();
  }
}
