package io.cardlane.allowlist;

import com.google.common.net.InternetDomainName;
import java.util.Comparator;
import java.util.Optional;
import java.util.Set;

/** Finds what makes an allow entry too dangerous to enforce, and says how to mend it. */
public final class OpenDoors {
  private static final Set<String> METADATA_HOSTS =
      Set.of("metadata.google.internal", "metadata.goog", "instance-data.ec2.internal");

  private OpenDoors() {}

  /** A wildcard over names that anyone can get: a registry's suffix, or shared hosting. */
  public static Optional<String> wildcard(Entry entry) {
    UrlPattern url = entry.url();
    if (!url.hasWildcardHost() || !InternetDomainName.isValid("x." + url.domain())) {
      return Optional.empty();
    }
    InternetDomainName child = InternetDomainName.from("x." + url.domain());
    if (!child.isPublicSuffix() && !child.parent().isPublicSuffix()) {
      return Optional.empty();
    }
    String kind =
        child.isRegistrySuffix() || child.parent().isRegistrySuffix()
            ? "a public suffix"
            : "shared hosting";
    return Optional.of(
        url.domain()
            + " is "
            + kind
            + ", so anyone can get a name that "
            + url.host()
            + " matches; name the exact host");
  }

  /** A way to the service from which a cloud machine gets its credentials. */
  public static Optional<String> metadata(Entry entry) {
    UrlPattern url = entry.url();
    if (METADATA_HOSTS.contains(url.host())
        || url.address().map(Cidr::of).flatMap(AddressSpace::metadataIn).isPresent()) {
      return Optional.of(
          url.host()
              + " is a cloud's metadata service, which hands out this machine's credentials; remove the entry");
    }
    return entry.addresses().ranges().stream()
        .flatMap(range -> AddressSpace.metadataIn(range).stream())
        .map(Cidr::toString)
        .min(Comparator.naturalOrder())
        .map(
            address ->
                "its addresses include "
                    + address
                    + ", a cloud's metadata service; narrow them, or write 'public' for any public address");
  }
}
