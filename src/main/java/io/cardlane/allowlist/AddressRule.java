package io.cardlane.allowlist;

import java.net.InetAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The addresses that a call may connect to. Equal rules permit the same addresses, so a rule can
 * key a connection pool.
 */
public record AddressRule(boolean anyPublic, Set<Cidr> ranges) {
  public static final AddressRule PUBLIC = new AddressRule(true, Set.of());
  public static final AddressRule NONE = new AddressRule(false, Set.of());

  public AddressRule {
    ranges = Set.copyOf(ranges);
  }

  /**
   * Reads one item of {@code addresses}: an address, a range or the word {@code public}.
   *
   * @throws IllegalArgumentException with a message for the user
   */
  public static AddressRule parse(String item) {
    return item.equalsIgnoreCase("public")
        ? PUBLIC
        : new AddressRule(false, Set.of(Cidr.parse(item)));
  }

  public boolean permits(InetAddress address) {
    return permits(Cidr.of(address));
  }

  private boolean permits(Cidr address) {
    return ranges.stream().anyMatch(range -> range.contains(address))
        || (anyPublic && AddressSpace.isPublic(address));
  }

  public AddressRule or(AddressRule other) {
    return anyOf(List.of(this, other));
  }

  static AddressRule anyOf(List<AddressRule> rules) {
    if (rules.size() == 1) {
      return rules.get(0);
    }
    Set<Cidr> ranges = new HashSet<>();
    rules.forEach(rule -> ranges.addAll(rule.ranges));
    return new AddressRule(rules.stream().anyMatch(AddressRule::anyPublic), ranges);
  }

  /** Whether this permits every address that the other does. */
  public boolean covers(AddressRule other) {
    // Neither answer changes between the edges of the ranges, so the edges are all there is to try.
    return equals(other)
        || Stream.concat(or(other).ranges.stream(), AddressSpace.landmarks())
            .flatMap(range -> Stream.of(range.first(), range.end()))
            .map(edge -> new Cidr(edge, 128))
            .allMatch(edge -> permits(edge) || !other.permits(edge));
  }

  public boolean isLoopbackOnly() {
    return !anyPublic && ranges.stream().allMatch(AddressSpace::isLoopback);
  }

  /** As in a file, in a fixed order. */
  public List<String> items() {
    Stream<String> listed = ranges.stream().map(Cidr::toString).sorted();
    return Stream.concat(anyPublic ? Stream.of("public") : Stream.empty(), listed).toList();
  }

  @Override
  public String toString() {
    return String.join(", ", items());
  }
}
