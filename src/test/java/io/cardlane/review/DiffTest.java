package io.cardlane.review;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Decision;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.Target;
import io.cardlane.allowlist.UrlPattern;
import io.cardlane.model.Lane;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/** Holds the diff and the index to a plain scan of the entries, over every URL of a small world. */
class DiffTest {
  private static final List<Lane> LANES = List.of(Lane.DIRECT, Lane.SECURE);
  private static final List<String> METHODS = List.of("GET", "POST");
  private static final List<InetAddress> ADDRESSES =
      Stream.of("11.0.0.1", "10.0.0.1", "10.200.0.1").map(InetAddresses::forString).toList();
  private static final List<Target> WORLD = world();

  @Property(tries = 400, seed = "20261221")
  void theDiffSaysWidensExactlyWhenSomeCallGoesFromDeniedToAllowed(
      @ForAll("changes") List<Policy> pair) {
    Policy before = pair.get(0);
    Policy after = pair.get(1);

    Diff diff = Diff.between(before, after);

    boolean anyGained =
        LANES.stream()
            .anyMatch(
                lane ->
                    METHODS.stream()
                        .anyMatch(
                            method ->
                                WORLD.stream()
                                    .anyMatch(url -> gained(before, after, lane, method, url))));
    assertThat(diff.widens())
        .as("%s to %s", before.entries(), after.entries())
        .isEqualTo(anyGained);
    assertThat(diff.opened())
        .allMatch(gain -> gained(before, after, gain.lane(), gain.method(), gain.example()));
    assertThat(diff.closed())
        .allMatch(gain -> gained(after, before, gain.lane(), gain.method(), gain.example()));
  }

  @Property(tries = 100, seed = "20261221")
  void theIndexedDecisionIsThatOfAPlainScan(@ForAll("changes") List<Policy> pair) {
    Policy policy = pair.get(0);
    for (Target url : WORLD) {
      Decision decision = policy.decide(Lane.DIRECT, "GET", url);
      assertThat(ADDRESSES.stream().filter(decision.addresses()::permits).toList())
          .isEqualTo(reachable(policy, Lane.DIRECT, "GET", url));
    }
  }

  @Property(tries = 200, seed = "20261221")
  void removingAnEntryThatIsCalledShadowedChangesNothing(@ForAll("changes") List<Policy> pair) {
    Policy policy = pair.get(0);
    Overlaps overlaps = new Overlaps(policy);
    for (Entry entry : policy.entries()) {
      if (overlaps.finding(entry).isPresent()) {
        Diff diff =
            Diff.between(
                policy,
                new Policy(policy.entries().stream().filter(other -> other != entry).toList()));
        assertThat(diff.opened()).isEmpty();
        assertThat(diff.closed()).isEmpty();
      }
    }
  }

  /** Two policies that share most entries, as in a real change. */
  @Provide
  Arbitrary<List<Policy>> changes() {
    Arbitrary<String> urls =
        Combinators.combine(
                Arbitraries.of("x.a.example", "x.a.example", "*.a.example"),
                Arbitraries.of("/p", "/P", "/q", "/*", "/*").list().ofMaxSize(2),
                Arbitraries.of("", "/", "/**", "/**"))
            .as((host, path, end) -> "https://" + host + String.join("", path) + end);
    Arbitrary<Entry> entries =
        Combinators.combine(
                Arbitraries.of(true, true, false),
                Arbitraries.of(Lane.DIRECT, Lane.DIRECT, Lane.DIRECT, Lane.SECURE),
                urls,
                Arbitraries.of(List.of("GET"), METHODS),
                Arbitraries.of(
                    "public", "public", "public", "10.0.0.0/8", "10.0.0.0/9", "10.128.0.0/9"),
                Arbitraries.of(true, false))
            .as(
                (allows, lane, url, methods, address, everyCall) ->
                    !allows && everyCall
                        ? Entry.deny("", url)
                        : new Entry(
                            "",
                            allows,
                            lane,
                            UrlPattern.parse(url),
                            methods,
                            allows ? AddressRule.parse(address) : AddressRule.NONE,
                            "",
                            Entry.Approval.NONE,
                            Entry.Source.NONE));
    return Combinators.combine(
            entries.list().ofMaxSize(6), entries.list().ofMaxSize(2), entries.list().ofMaxSize(2))
        .as((kept, removed, added) -> List.of(policy(kept, removed), policy(kept, added)));
  }

  private static Policy policy(List<Entry> kept, List<Entry> own) {
    List<Entry> named = new ArrayList<>();
    Stream.concat(kept.stream(), own.stream())
        .forEach(
            e ->
                named.add(
                    new Entry(
                        "e" + named.size(),
                        e.allows(),
                        e.lane(),
                        e.url(),
                        e.methods(),
                        e.addresses(),
                        "",
                        e.approval(),
                        e.source())));
    return new Policy(named);
  }

  private static boolean gained(Policy from, Policy to, Lane lane, String method, Target url) {
    return !reachable(from, lane, method, url).containsAll(reachable(to, lane, method, url));
  }

  private static List<InetAddress> reachable(Policy policy, Lane lane, String method, Target url) {
    List<Entry> matching =
        policy.entries().stream().filter(entry -> entry.matches(lane, method, url)).toList();
    return matching.isEmpty() || matching.stream().anyMatch(entry -> !entry.allows())
        ? List.of()
        : ADDRESSES.stream()
            .filter(
                address -> matching.stream().anyMatch(entry -> entry.addresses().permits(address)))
            .toList();
  }

  private static List<Target> world() {
    List<String> paths = new ArrayList<>(List.of(""));
    for (int i = 0; paths.get(i).length() < 6; i++) {
      for (String segment : List.of("/p", "/P", "/q", "/z")) {
        paths.add(paths.get(i) + segment);
      }
    }
    return Stream.of("x.a.example", "y.a.example")
        .flatMap(
            host ->
                paths.stream()
                    .flatMap(
                        path ->
                            Stream.of("https://" + host + path, "https://" + host + path + "/")))
        .map(Target::parse)
        .toList();
  }
}
