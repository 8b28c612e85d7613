package io.cardlane.review;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.UrlPattern;
import io.cardlane.model.Lane;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The policy in the forms that others ask for. Entries that a deny cancels are left out. */
public final class Exports {
  private Exports() {}

  /** The {@code policies} of a VTEX IO manifest, which know no lane, method, port or denial. */
  public static ObjectNode vtexIo(Policy policy) {
    ObjectNode manifest = JsonNodeFactory.instance.objectNode();
    ArrayNode policies = manifest.putArray("policies");
    new Overlaps(policy)
        .inEffect().stream()
            .map(Entry::url)
            .flatMap(url -> ioPaths(url).map(path -> Map.entry(url.host(), path)))
            .distinct()
            .forEach(
                place ->
                    policies
                        .addObject()
                        .put("name", "outbound-access")
                        .putObject("attrs")
                        .put("host", place.getKey())
                        .put("path", place.getValue()));
    return manifest;
  }

  /** Our {@code **} also matches nothing at all, which there takes a policy of its own. */
  private static Stream<String> ioPaths(UrlPattern url) {
    if (!url.isOpen()) {
      return Stream.of(url.path());
    }
    String fixed = url.path().substring(0, url.path().length() - "/**".length());
    return fixed.isEmpty() ? Stream.of("/*") : Stream.of(fixed, fixed + "/*");
  }

  /** One {@code host:port} a line. Only VTEX connects to the secure lane's hosts. */
  public static String hosts(Policy policy) {
    return new Overlaps(policy)
        .inEffect().stream()
            .filter(entry -> entry.lane() != Lane.SECURE)
            .map(Entry::url)
            .map(
                url ->
                    (url.host().contains(":") ? "[" + url.host() + "]" : url.host())
                        + ":"
                        + url.port()
                        + "\n")
            .distinct()
            .sorted()
            .collect(Collectors.joining());
  }

  /** The request to VTEX support for the secure lane's URLs; empty if that lane has none. */
  public static Optional<String> ticket(String connector, Policy policy) {
    String urls =
        new Overlaps(policy)
            .inEffect().stream()
                .filter(entry -> entry.lane() == Lane.SECURE)
                .map(Exports::ticketItem)
                .collect(Collectors.joining("\n"));
    if (urls.isEmpty()) {
      return Optional.empty();
    }
    String name = Escapes.line(connector);
    return Optional.of(
        """
        Subject: Secure Proxy destinations for the %s connector

        Hello,

        Our payment connector, %s, sends card payments through Secure Proxy and receives only tokens.
        Please let Secure Proxy forward its calls to these acquirer URLs:

        %s
        Attached is each acquirer's PCI DSS Attestation of Compliance (AOC).

        [Attach them, then delete this note. VTEX asks for the Service Provider version, signed by the
        acquirer and its QSA, at most 11 months old, and naming in Part 1a the company behind the URL.]
        """
            .formatted(name, name, urls));
  }

  private static String ticketItem(Entry entry) {
    return "  "
        + entry.methodsLabel()
        + " "
        + entry.url()
        + "\n"
        + (entry.reason().isEmpty() ? "" : "    Purpose: " + Escapes.line(entry.reason()) + "\n")
        + "    AOC valid until: "
        + Objects.toString(entry.approval().aocExpiresOn(), "[fill in]")
        + "\n";
  }

  /** Every entry, denials included. The byte order mark makes Excel read it as UTF-8. */
  public static String csv(Policy policy) {
    StringBuilder csv = new StringBuilder("\uFEFF").append(row(EntryFields.NAMES, "source"));
    policy
        .entries()
        .forEach(entry -> csv.append(row(EntryFields.values(entry), entry.source().toString())));
    return csv.toString();
  }

  private static String row(List<String> cells, String last) {
    return Stream.concat(cells.stream(), Stream.of(last))
        .map(Escapes::csv)
        .collect(Collectors.joining(",", "", "\r\n"));
  }
}
