package io.cardlane.review;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.UrlPattern;
import io.cardlane.model.Lane;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The narrowest entries that a deployment needs. Their review records are left for people. */
public final class Suggestions {
  private static final String VTEX = "https://*.vtexpayments.com.br";
  private static final String PAYMENT = "/payment-provider/transactions/*/payments/*";

  private record Destination(Lane lane, UrlPattern url) {}

  private Suggestions() {}

  /** The text of one allowlist file, with VTEX's entries and those of these acquirers. */
  public static String file(Collection<Acquirer> acquirers) {
    return EntryYaml.file(all(acquirers));
  }

  public static List<Entry> all(Collection<Acquirer> acquirers) {
    List<Need> needs = Need.of(acquirers);
    List<Entry> vtex = vtex(needs);
    return Stream.concat(vtex.stream(), forNeeds(needs, new Policy(vtex)).stream()).toList();
  }

  /**
   * Those that the policy lacks: the adapters' gaps, and VTEX's entries for a lane that has none.
   */
  public static List<Entry> missing(Collection<Acquirer> acquirers, Policy policy) {
    Coverage coverage = new Coverage(policy, acquirers);
    Stream<Entry> vtex =
        vtex(coverage.needs()).stream()
            .filter(
                wanted ->
                    policy.allowEntries().stream()
                        .noneMatch(entry -> entry.lane() == wanted.lane()));
    return Stream.concat(vtex, forNeeds(coverage.gaps(), policy).stream()).toList();
  }

  private static List<Entry> vtex(List<Need> needs) {
    List<Entry> entries = new ArrayList<>();
    if (needs.stream().anyMatch(need -> need.lane() == Lane.SECURE)) {
      entries.add(
          gateway(
              "vtex-proxy",
              Lane.PROXY,
              PAYMENT + "/proxy",
              "Secure Proxy, which swaps card tokens for the card"));
      entries.add(
          gateway(
              "vtex-tokens",
              Lane.PROXY,
              PAYMENT + "/tokens",
              "Secure Proxy's derived tokens, such as request signatures"));
    }
    entries.add(
        gateway(
            "vtex-callback",
            Lane.CALLBACK,
            "/api/pvt" + PAYMENT + "/callback",
            "Tells the Gateway the result of a pending payment"));
    entries.add(
        gateway(
            "vtex-notification",
            Lane.CALLBACK,
            PAYMENT + "/notification",
            "Tells the Gateway the result, at its other address for that"));
    return entries;
  }

  private static Entry gateway(String id, Lane lane, String path, String reason) {
    return entry(id, new Destination(lane, UrlPattern.parse(VTEX + path)), List.of("POST"), reason);
  }

  /** One entry for each lane and URL, with ids that the policy does not use. */
  static List<Entry> forNeeds(List<Need> needs, Policy policy) {
    Map<Destination, List<Need>> grouped = new LinkedHashMap<>();
    needs.forEach(
        need ->
            grouped
                .computeIfAbsent(
                    new Destination(need.lane(), need.url()), unused -> new ArrayList<>())
                .add(need));
    Set<String> taken =
        policy.entries().stream().map(Entry::id).collect(Collectors.toCollection(HashSet::new));
    List<Entry> entries = new ArrayList<>();
    grouped.forEach(
        (destination, group) -> {
          String name = slug(group.get(0).acquirer().name() + " " + group.get(0).purpose());
          String id = name;
          for (int n = 2; !taken.add(id); n++) {
            id = name + "-" + n;
          }
          String reason =
              group.stream().map(Need::purpose).distinct().collect(Collectors.joining("; "));
          entries.add(entry(id, destination, group.stream().map(Need::method).toList(), reason));
        });
    return entries;
  }

  private static Entry entry(String id, Destination to, List<String> methods, String reason) {
    return new Entry(
        id,
        true,
        to.lane(),
        to.url(),
        methods,
        addressesOf(to.url()),
        reason,
        Entry.Approval.NONE,
        Entry.Source.NONE);
  }

  private static AddressRule addressesOf(UrlPattern url) {
    if (url.host().equals("localhost") || url.host().endsWith(".localhost")) {
      return AddressRule.parse("127.0.0.1").or(AddressRule.parse("::1"));
    }
    return url.address()
        .filter(address -> !AddressRule.PUBLIC.permits(address))
        .map(address -> AddressRule.parse(url.host()))
        .orElse(AddressRule.PUBLIC);
  }

  private static String slug(String text) {
    String slug = text.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
    return slug.substring(0, Math.min(slug.length(), 60)).replaceAll("^-|-$", "");
  }
}
