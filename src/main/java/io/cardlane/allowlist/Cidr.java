package io.cardlane.allowlist;

import com.google.common.net.InetAddresses;
import java.math.BigInteger;
import java.net.InetAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A range of addresses. IPv4 is held in its IPv4-mapped IPv6 form, so both spellings are one value.
 *
 * @param prefix of 128 bits
 */
public record Cidr(BigInteger first, int prefix) {
  private static final BigInteger MAPPED = BigInteger.valueOf(0xffffL << 32);
  private static final Pattern FORM = Pattern.compile("([0-9a-fA-F:.]+)(?:/(\\d{1,3}))?");

  /**
   * @throws IllegalArgumentException with a message for the user
   */
  public static Cidr parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches() || !InetAddresses.isInetAddress(parts.group(1))) {
      throw new IllegalArgumentException("write an address or a range, such as 10.20.0.0/16");
    }
    int bits = text.contains(":") ? 128 : 32;
    int length = parts.group(2) == null ? bits : Integer.parseInt(parts.group(2));
    if (length > bits) {
      throw new IllegalArgumentException("the prefix length is at most " + bits);
    }
    BigInteger first = number(InetAddresses.forString(parts.group(1)));
    Cidr range =
        new Cidr(first.shiftRight(bits - length).shiftLeft(bits - length), 128 - bits + length);
    if (!range.first.equals(first)) {
      throw new IllegalArgumentException(
          "it has bits set past its prefix; write "
              + range
              + " for the range, or no prefix for one address");
    }
    return range;
  }

  public static Cidr of(InetAddress address) {
    return new Cidr(number(address), 128);
  }

  private static BigInteger number(InetAddress address) {
    byte[] bytes = address.getAddress();
    return bytes.length == 4 ? MAPPED.or(new BigInteger(1, bytes)) : new BigInteger(1, bytes);
  }

  public boolean contains(Cidr other) {
    int free = 128 - prefix;
    return prefix <= other.prefix && other.first.shiftRight(free).equals(first.shiftRight(free));
  }

  public boolean overlaps(Cidr other) {
    return contains(other) || other.contains(this);
  }

  /** The first address past this range. */
  BigInteger end() {
    return first.add(BigInteger.ONE.shiftLeft(128 - prefix));
  }

  @Override
  public String toString() {
    boolean ipv4 = prefix >= 96 && first.shiftRight(32).equals(MAPPED.shiftRight(32));
    InetAddress address =
        ipv4
            ? InetAddresses.fromInteger(first.intValue())
            : InetAddresses.fromIPv6BigInteger(first);
    return InetAddresses.toAddrString(address)
        + (prefix == 128 ? "" : "/" + (ipv4 ? prefix - 96 : prefix));
  }
}
