package io.cardlane.review;

import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.AddressSpace;
import io.cardlane.allowlist.Cidr;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.OpenDoors;
import io.cardlane.allowlist.UrlPattern;
import io.cardlane.model.Lane;
import java.net.IDN;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Looks at where one entry points. */
final class DestinationChecks {
  private DestinationChecks() {}

  static void check(Entry entry, Consumer<Finding> found) {
    BiConsumer<Rule, String> report =
        (rule, message) -> found.accept(Finding.on(entry, rule, message));
    UrlPattern url = entry.url();
    if (url.host().startsWith("xn--") || url.host().contains(".xn--")) {
      report.accept(
          Rule.LOOK_ALIKE_HOST,
          url.host()
              + " shows as "
              + IDN.toUnicode(url.host())
              + ", with non-ASCII letters; confirm the host with its owner");
    }
    if (!entry.allows()) {
      if (url.path().equals("/")) {
        report.accept(
            Rule.ROOT_ONLY,
            "it denies the path / alone; to deny the whole host, write " + url + "**");
      }
      return;
    }
    OpenDoors.wildcard(entry)
        .ifPresentOrElse(
            message -> report.accept(Rule.PUBLIC_WILDCARD, message),
            () -> checkWidth(entry, report));
    OpenDoors.metadata(entry)
        .ifPresentOrElse(
            message -> report.accept(Rule.METADATA_ADDRESS, message),
            () -> checkAddresses(entry, report));
  }

  private static void checkWidth(Entry entry, BiConsumer<Rule, String> report) {
    UrlPattern url = entry.url();
    // VTEX gives each store a host of its own, so its lanes cannot do without a wildcard.
    if (url.hasWildcardHost() && (entry.lane() == Lane.SECURE || entry.lane() == Lane.DIRECT)) {
      report.accept(
          Rule.WIDE_WILDCARD,
          "it allows any host under "
              + url.domain()
              + ", though an adapter calls fixed hosts; name them");
    }
    if (url.isOpen() && url.segments().stream().allMatch(UrlPattern.ANY::equals)) {
      report.accept(
          Rule.WIDE_WILDCARD,
          "it allows every path on "
              + url.authority()
              + "; name the paths, as 'allowlist suggest' does");
    }
  }

  private static void checkAddresses(Entry entry, BiConsumer<Rule, String> report) {
    UrlPattern url = entry.url();
    AddressRule addresses = entry.addresses();
    if (url.address().filter(address -> !addresses.permits(address)).isPresent()) {
      report.accept(
          Rule.PRIVATE_ADDRESS,
          "it allows nothing, since "
              + url.host()
              + " is not among its addresses ("
              + addresses
              + "); add it to 'addresses', or remove the entry");
      return;
    }
    List<String> inward =
        addresses.ranges().stream()
            .filter(range -> !AddressSpace.isPublic(range))
            .map(Cidr::toString)
            .sorted()
            .toList();
    if (!inward.isEmpty()) {
      String kind = addresses.isLoopbackOnly() ? "this machine (loopback " : "private addresses (";
      report.accept(
          Rule.PRIVATE_ADDRESS,
          "it reaches "
              + kind
              + String.join(", ", inward)
              + "); keep it only for a mock or a private link");
    }
  }
}
