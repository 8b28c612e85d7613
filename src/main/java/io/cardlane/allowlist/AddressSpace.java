package io.cardlane.allowlist;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Which addresses are public, after the IANA special-purpose registries. */
public final class AddressSpace {
  private static final Cidr IPV4 = Cidr.parse("0.0.0.0/0");
  private static final Cidr NAT64 = Cidr.parse("64:ff9b::/96");
  private static final List<Cidr> GLOBAL = List.of(IPV4, NAT64, Cidr.parse("2000::/3"));
  private static final List<Cidr> LOOPBACK = List.of(Cidr.parse("127.0.0.0/8"), Cidr.parse("::1"));

  /** Where cloud providers hand a machine its credentials. */
  private static final List<Cidr> METADATA =
      ranges(
          "169.254.169.254",
          "169.254.170.2",
          "169.254.170.23",
          "100.100.100.200",
          "168.63.129.16",
          "192.0.0.192",
          "fd00:ec2::254",
          "fd00:ec2::23",
          "fd20:ce::254");

  private static final List<Cidr> RESERVED =
      ranges(
          "0.0.0.0/8",
          "10.0.0.0/8",
          "100.64.0.0/10", // carrier-grade NAT
          "127.0.0.0/8",
          "168.63.129.16", // Azure's platform address, which lies in public space
          "169.254.0.0/16",
          "172.16.0.0/12",
          "192.0.0.0/24",
          "192.0.2.0/24",
          "192.88.99.0/24",
          "192.168.0.0/16",
          "198.18.0.0/15",
          "198.51.100.0/24",
          "203.0.113.0/24",
          "224.0.0.0/3", // multicast, reserved and broadcast
          "2001::/23", // holds Teredo, which tunnels to any IPv4 address
          "2001:db8::/32",
          "2002::/16", // 6to4, likewise
          "3fff::/20");

  private AddressSpace() {}

  /** An IPv4 range comes with its twin behind a NAT64 gateway. */
  private static List<Cidr> ranges(String... texts) {
    List<Cidr> ranges = new ArrayList<>();
    for (String text : texts) {
      Cidr range = Cidr.parse(text);
      ranges.add(range);
      if (IPV4.contains(range)) {
        ranges.add(
            new Cidr(range.first().subtract(IPV4.first()).add(NAT64.first()), range.prefix()));
      }
    }
    return List.copyOf(ranges);
  }

  public static boolean isPublic(Cidr range) {
    return GLOBAL.stream().anyMatch(global -> global.contains(range))
        && RESERVED.stream().noneMatch(range::overlaps);
  }

  public static boolean isLoopback(Cidr range) {
    return LOOPBACK.stream().anyMatch(loopback -> loopback.contains(range));
  }

  static Optional<Cidr> metadataIn(Cidr range) {
    return METADATA.stream().filter(range::contains).findFirst();
  }

  /** The ranges at whose edges {@link #isPublic} can change. */
  static Stream<Cidr> landmarks() {
    return Stream.concat(GLOBAL.stream(), RESERVED.stream());
  }
}
