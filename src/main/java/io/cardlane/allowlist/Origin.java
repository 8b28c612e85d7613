package io.cardlane.allowlist;

import com.google.common.base.Ascii;
import com.google.common.base.Splitter;
import com.google.common.net.InetAddresses;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.Optional;

/**
 * The scheme, host and port of a URL, in their one accepted spelling.
 *
 * @param host in lower case; an IPv6 address has no brackets
 */
record Origin(String scheme, String host, int port) {
  static Origin parse(String scheme, String authority) {
    // The constants, so that a large allowlist does not keep a copy for each entry.
    String known = Ascii.equalsIgnoreCase(scheme, "http") ? "http" : "https";
    if (!Ascii.equalsIgnoreCase(scheme, known)) {
      throw new MalformedUrlException("the URL must start with https://");
    }
    if (authority.indexOf('@') >= 0) {
      throw new MalformedUrlException("the URL holds user info (name@host)");
    }
    int colon = authority.indexOf(':', authority.lastIndexOf(']') + 1);
    String host = Ascii.toLowerCase(colon < 0 ? authority : authority.substring(0, colon));
    int port = colon < 0 ? defaultPort(known) : port(authority.substring(colon + 1));
    return new Origin(known, host.startsWith("[") ? ipv6(host) : nameOrIpv4(host), port);
  }

  /** The address that the host spells, if it is not a name. */
  Optional<InetAddress> address() {
    boolean numeric = host.indexOf(':') >= 0 || isNumber(lastLabel(host));
    return numeric ? Optional.of(InetAddresses.forString(host)) : Optional.empty();
  }

  Origin withHost(String other) {
    return new Origin(scheme, other, port);
  }

  String authority() {
    String name = host.indexOf(':') >= 0 ? "[" + host + "]" : host;
    return port == defaultPort(scheme) ? name : name + ":" + port;
  }

  @Override
  public String toString() {
    return scheme + "://" + authority();
  }

  private static int defaultPort(String scheme) {
    return scheme.equals("https") ? 443 : 80;
  }

  private static int port(String text) {
    if (!isDigits(text)
        || text.length() > 5
        || text.startsWith("0")
        || Integer.parseInt(text) > 65535) {
      throw new MalformedUrlException("the port must be a number from 1 to 65535");
    }
    return Integer.parseInt(text);
  }

  private static String ipv6(String bracketed) {
    String text = bracketed.endsWith("]") ? bracketed.substring(1, bracketed.length() - 1) : "";
    if (text.indexOf(':') < 0 || text.indexOf('%') >= 0 || !InetAddresses.isInetAddress(text)) {
      throw new MalformedUrlException("the host is not an IPv6 address without a zone");
    }
    if (!(InetAddresses.forString(text) instanceof Inet6Address address)) {
      throw new MalformedUrlException("the host is an IPv4 address written as IPv6");
    }
    return InetAddresses.toAddrString(address);
  }

  private static String nameOrIpv4(String host) {
    if (host.isEmpty() || host.length() > 253) {
      throw new MalformedUrlException("the host must have 1 to 253 characters");
    }
    if (host.endsWith(".")) {
      throw new MalformedUrlException("the host ends with a dot");
    }
    for (String label : Splitter.on('.').split(host)) {
      if (label.isEmpty() || label.length() > 63 || !label.chars().allMatch(Origin::fitsLabel)) {
        throw new MalformedUrlException("the host is not a valid name");
      }
    }
    // Resolvers read 2130706433, 0x7f.1 and 0177.0.0.1 as addresses, and not all the same way.
    if (isNumber(lastLabel(host)) && !InetAddresses.isInetAddress(host)) {
      throw new MalformedUrlException("a numeric host must be four plain decimal numbers");
    }
    return host;
  }

  private static boolean fitsLabel(int c) {
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-' || c == '_';
  }

  private static String lastLabel(String host) {
    return host.substring(host.lastIndexOf('.') + 1);
  }

  private static boolean isNumber(String label) {
    return isDigits(label) || label.startsWith("0x");
  }

  private static boolean isDigits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return !text.isEmpty();
  }
}
