package io.cardlane.allowlist;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import io.cardlane.model.Lane;
import io.cardlane.yaml.HeapReserve;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PolicyTest {
  private static Entry allow(String id, String url, String... addresses) {
    return Entry.allow(id, Lane.DIRECT, url, List.of("POST"), addresses);
  }

  private static Decision decide(String url, Entry... entries) {
    return new Policy(List.of(entries)).decide(Lane.DIRECT, "POST", Target.parse(url));
  }

  @ParameterizedTest
  @CsvSource({
    "https://a.example/v1, https://A.EXAMPLE:443/v1?q=/other, true",
    "https://a.example/v1, https://a.example/%761, true",
    "https://a.example/v1, https://a.example/V1, false",
    "https://a.example/v1, https://a.example/v1/, false",
    "https://a.example/v1/, https://a.example/v1/, true",
    "https://a.example/v1, https://a.example/v10, false",
    "https://a.example/v1, https://a.example:8443/v1, false",
    "https://a.example/v1, http://a.example:443/v1, false",
    "https://a.example/v1, https://a.example.b.example/v1, false",
    "https://a.example, https://a.example/, true",
    "https://a.example, https://a.example/v1, false",
    "https://*.a.example/v1, https://x.a.example/v1, true",
    "https://*.a.example/v1, https://a.example/v1, false",
    "https://*.a.example/v1, https://x.y.a.example/v1, false",
    "https://*.a.example/v1, https://xa.example/v1, false",
    "https://a.example/v1/*, https://a.example/v1/7, true",
    "https://a.example/v1/*, https://a.example/v1/, false",
    "https://a.example/v1/*, https://a.example/v1/7/x, false",
    "https://a.example/v1/7, https://a.example/v1/*, false",
    "https://a.example/v1/**, https://a.example/v1, true",
    "https://a.example/v1/**, https://a.example/v1/7/x/, true",
    "https://a.example/v1/**, https://a.example/v10, false",
    "https://a.example/**, https://a.example, true"
  })
  void anAllowEntryMeansWhatItSpells(String pattern, String url, boolean allowed) {
    assertThat(decide(url, allow("one", pattern)).allowed()).isEqualTo(allowed);
  }

  @Test
  void laneAndMethodMustMatchAndTheReasonHoldsNoPath() {
    Policy policy = new Policy(List.of(allow("one", "https://a.example/**")));
    Target target = Target.parse("https://a.example/hush?hush");

    assertThat(policy.decide(Lane.DIRECT, "PUT", target).allowed()).isFalse();
    assertThat(policy.decide(Lane.SECURE, "POST", target).reason())
        .isEqualTo("no secure entry allows this POST to https://a.example");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a.example/v1/old",
        "A.example:443/V1/OLD",
        "a.example/v1/%6Fld",
        "a.example/v1/old/",
        "a.example/v1./old.",
        "a.example/v1/old%20",
        "a.example/v1/old?x"
      })
  void aDenyBeatsAnAllowHoweverTheUrlIsSpelled(String url) {
    Decision decision =
        decide(
            "https://" + url,
            allow("all", "https://a.example/**"),
            Entry.deny("old", "https://a.example/v1/old"));

    assertThat(decision.allowed()).isFalse();
    assertThat(decision.entryId()).isEqualTo("old");
  }

  @Test
  void theNarrowestEntryDecidesInAnyOrderAndEveryMatchAddsItsAddresses() {
    Entry wide = allow("a-wide", "https://a.example/**");
    Entry narrow = allow("z-narrow", "https://a.example/v1", "10.1.0.0/16");

    Decision decision = decide("https://a.example/v1", wide, narrow);

    assertThat(decision).isEqualTo(decide("https://a.example/v1", narrow, wide));
    assertThat(decision.entryId()).isEqualTo("z-narrow");
    assertThat(decision.addresses().items()).containsExactly("public", "10.1.0.0/16");
    assertThat(decide("https://a.example/v2", wide, narrow).addresses())
        .isEqualTo(AddressRule.PUBLIC);
  }

  @Test
  void aHostThatIsAnAddressIsCheckedAtOnce() {
    assertThat(decide("https://127.0.0.1/", allow("one", "https://127.0.0.1/")).reason())
        .contains("not among the addresses");
    assertThat(
            decide("https://127.0.0.1/", allow("one", "https://127.0.0.1/", "127.0.0.0/8"))
                .allowed())
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.0.0.0",
        "10.0.0.1",
        "100.64.0.1",
        "127.9.9.9",
        "169.254.1.1",
        "172.31.255.255",
        "192.168.0.1",
        "198.19.0.1",
        "224.0.0.1",
        "255.255.255.255",
        "::",
        "::1",
        "::7f00:1",
        "::ffff:10.0.0.1",
        "64:ff9b::7f00:1",
        "64:ff9b:1::1",
        "2001::1",
        "2001:db8::1",
        "2002:7f00:1::",
        "fc00::1",
        "fe80::1",
        "fec0::1",
        "ff02::1"
      })
  void anInwardAddressIsNotPublicInAnyForm(String address) {
    assertThat(AddressRule.PUBLIC.permits(InetAddresses.forString(address))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "9.255.255.255",
        "11.0.0.0",
        "100.128.0.0",
        "172.32.0.0",
        "223.255.255.255",
        "2001:200::",
        "64:ff9b::b00:0"
      })
  void theNeighboursOfReservedRangesArePublic(String address) {
    assertThat(AddressRule.PUBLIC.permits(InetAddresses.forString(address))).isTrue();
  }

  @Test
  void aRuleCoversAnotherThroughSeveralRanges() {
    AddressRule halves = AddressRule.parse("10.0.0.0/9").or(AddressRule.parse("10.128.0.0/9"));

    assertThat(halves.covers(AddressRule.parse("10.0.0.0/8"))).isTrue();
    assertThat(halves.covers(AddressRule.parse("10.0.0.0/7"))).isFalse();
    assertThat(AddressRule.PUBLIC.covers(AddressRule.parse("11.0.0.0/8"))).isTrue();
    assertThat(AddressRule.PUBLIC.covers(AddressRule.parse("8.0.0.0/6"))).isFalse();
  }

  @Test
  void aDecisionLooksAtOneOfAThousandEntriesOnTheSameHost() {
    List<Entry> entries =
        IntStream.range(0, 1000)
            .mapToObj(n -> allow("e" + n, "https://a.example/v1/" + n + "/*"))
            .toList();

    assertThat(
            new EntryIndex(entries, new HeapReserve())
                .candidates(Target.parse("https://a.example/v1/777/x")))
        .containsExactly(entries.get(777));
  }
}
