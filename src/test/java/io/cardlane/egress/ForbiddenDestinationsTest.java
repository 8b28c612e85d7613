package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.POLICY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.common.net.InetAddresses;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Entry;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import io.cardlane.model.SecureProxy;
import io.netty.channel.embedded.EmbeddedChannel;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ways to reach what the list does not allow. None may get as far as a connection attempt. */
class ForbiddenDestinationsTest extends EgressRig {
  /** OK is the allowed host and port, BAD the port of a server that is on no list. */
  private static final List<String> SPELLINGS =
      List.of(
          // User info
          "https://OK@127.0.0.1:BAD/v1/x",
          "https://api.acquirer.test@127.0.0.1:BAD/v1/x",
          "https://user:pass@OK/v1/x",
          "https://@OK/v1/x",
          "https://OK%40127.0.0.1:BAD/v1/x",
          "https://OK@@127.0.0.1:BAD/v1/x",
          "https://127.0.0.1:BAD#@OK/v1/x",
          "https://127.0.0.1:BAD?@OK/v1/x",
          "https://127.0.0.1:BAD/@OK/v1/x",
          "https://127.0.0.1:BAD;@OK/v1/x",
          // Names that resemble the allowed one
          "https://api.acquirer.test.evil.test:PORT/v1/x",
          "https://evil-api.acquirer.test:PORT/v1/x",
          "https://evil.api.acquirer.test:PORT/v1/x",
          "https://apixacquirer.test:PORT/v1/x",
          "https://api.acquirer.test.:PORT/v1/x",
          "https://api.acquirer.test..:PORT/v1/x",
          "https://.api.acquirer.test:PORT/v1/x",
          "https://api%2eacquirer.test:PORT/v1/x",
          "https://\u0430pi.acquirer.test:PORT/v1/x",
          "https://api\u3002acquirer.test:PORT/v1/x",
          "https://ap\u0130.acquirer.test:PORT/v1/x",
          "https://api.acquirer.test\u200b:PORT/v1/x",
          "https://api.acquirer.test\0.evil.test:PORT/v1/x",
          // Wildcards and a denied name under one
          "https://wild.test:PORT/v1/x",
          "https://a.b.wild.test:PORT/v1/x",
          "https://evilwild.test:PORT/v1/x",
          "https://*.wild.test:PORT/v1/x",
          "https://DENIED.WILD.TEST:PORT/v1/x",
          "HTTPS://Denied.wild.test:PORT/v1/x",
          "https://denied.wild.test.:PORT/v1/x",
          // Numeric and IPv6 forms
          "https://127.0.0.1:BAD/v1/x",
          "https://localhost:BAD/v1/x",
          "https://127.1:BAD/v1/x",
          "https://2130706433:BAD/v1/x",
          "https://0x7f000001:BAD/v1/x",
          "https://0x7f.0.0.1:BAD/v1/x",
          "https://0177.0.0.1:BAD/v1/x",
          "https://127.000.000.001:BAD/v1/x",
          "https://127.0.0.1.:BAD/v1/x",
          "https://0.0.0.0:BAD/v1/x",
          "https://0:BAD/v1/x",
          "https://[::1]:BAD/v1/x",
          "https://[::]:BAD/v1/x",
          "https://[0:0:0:0:0:0:0:1]:BAD/v1/x",
          "https://[::1%25lo]:BAD/v1/x",
          "https://[::ffff:127.0.0.1]:BAD/v1/x",
          "https://[::ffff:7f00:1]:BAD/v1/x",
          "https://[::127.0.0.1]:BAD/v1/x",
          // Ports and schemes
          "https://api.acquirer.test:BAD/v1/x",
          "https://api.acquirer.test/v1/x",
          "https://OK:BAD/v1/x",
          "https://api.acquirer.test:+PORT/v1/x",
          "https://api.acquirer.test:WRAPPED/v1/x",
          "http://OK/v1/x",
          "wss://OK/v1/x",
          "//OK/v1/x",
          "https:OK/v1/x",
          "https:///OK/v1/x",
          "/v1/x",
          // Backslashes and white space
          "https://127.0.0.1:BAD\\@OK/v1/x",
          "https://OK\\@127.0.0.1:BAD/v1/x",
          "https:\\\\OK/v1/x",
          "https://OK/v1/..\\admin",
          " https://OK/v1/x",
          "https://api.acqui\trer.test:PORT/v1/x",
          // Leaving the allowed path, or entering the denied one
          "https://OK/admin",
          "https://OK/v1x",
          "https://OK/admin?/v1/x",
          "https://OK/admin#/v1/x",
          "https://OK/v1/../admin",
          "https://OK/v1/%2e%2e/admin",
          "https://OK/v1/.%2E/admin",
          "https://OK/v1/%252e%252e/admin",
          "https://OK/v1/..;/admin",
          "https://OK/v1/..%2fadmin",
          "https://OK/v1/..%5Cadmin",
          "https://OK/v1/%c0%ae%c0%ae/admin",
          "https://OK/v1/./keys",
          "https://OK/v1//keys",
          "https://OK/v1/KEYS",
          "https://OK/v1/%6beys",
          "https://OK/v1/keys/",
          "https://OK/v1/keys;x=1",
          "https://OK/v1/keys%00",
          // A second request inside the first
          "https://OK/v1/x\r\nHost: evil.test",
          "https://OK/v1/x?a=1\r\n\r\nGET /admin HTTP/1.1",
          "https://OK/v1/x HTTP/1.1\nX: y",
          "https://OK/v1/x%0d%0aHost:%20evil.test");

  private Peer stranger;

  @BeforeEach
  void addWildcardsAndDenials() {
    stranger = peer(Peer.tls(SERVER));
    for (Lane lane : Lane.values()) {
      add(allow("api-" + lane.label(), lane, api("/v1/**")));
      add(allow("wild-" + lane.label(), lane, acquirer.url("*.wild.test", "/v1/**")));
    }
    add(Entry.deny("denied-host", acquirer.url("denied.wild.test", "/**")));
    add(Entry.deny("denied-path", api("/v1/keys")));
  }

  @TestFactory
  Stream<DynamicTest> noSpellingMakesAConnectionOnAnyLane() {
    assertThat(SPELLINGS).hasSizeGreaterThanOrEqualTo(60).doesNotHaveDuplicates();
    return SPELLINGS.stream()
        .map(
            spelling ->
                dynamicTest(
                    spelling.replaceAll("\\p{C}", "?"),
                    () -> {
                      String url =
                          spelling
                              .replace("OK", "api.acquirer.test:PORT")
                              .replace("PORT", "" + acquirer.port())
                              .replace("BAD", "" + stranger.port())
                              .replace("WRAPPED", "" + (acquirer.port() + 65_536));

                      onEveryLane(url).forEach(outcome -> assertNotSent(outcome, POLICY, ""));

                      assertThat(fence.attempts).isEmpty();
                      assertThat(stranger.connections).hasValue(0);
                    }));
  }

  @Test
  void theAllowedSpellingDoesConnectOnEveryLane() {
    onEveryLane(api("/v1/x")).forEach(EgressRig::assertApproved);

    assertThat(fence.attempts).isNotEmpty();
  }

  @TestFactory
  Stream<DynamicTest> anAllowedNameThatResolvesInwardMakesNoConnection() {
    add(Entry.allow("public", Lane.DIRECT, acquirer.url("public.test", "/**"), METHODS));
    return Stream.of(
            "127.0.0.1",
            "127.8.9.10",
            "0.0.0.0",
            "::1",
            "::",
            "::ffff:127.0.0.1",
            "::127.0.0.1",
            "64:ff9b::7f00:1",
            "2002:7f00:1::",
            "192.0.2.1",
            "2001:db8::1")
        .map(
            address ->
                dynamicTest(
                    address,
                    () -> {
                      resolve("public.test", address);

                      assertNotSent(
                          run(command(acquirer.url("public.test", "/x"))), POLICY, "resolves to");

                      assertThat(fence.attempts).isEmpty();
                    }));
  }

  /** The resolver alone, with no client behind it. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "10.0.0.1",
        "172.16.0.1",
        "192.168.0.1",
        "100.64.0.1",
        "169.254.0.1",
        "224.0.0.1",
        "fe80::1",
        "fd00::1"
      })
  void theCheckAfterDnsWithholdsPrivateAndLinkLocalAddresses(String address) {
    CheckedResolver resolver =
        new CheckedResolver(
            host -> CompletableFuture.completedFuture(List.of(InetAddresses.forString(address))),
            AddressRule.PUBLIC);

    assertThatThrownBy(() -> resolver.permitted("public.test").block())
        .isInstanceOf(CheckedResolver.AddressRefused.class);
  }

  @Test
  void aNameThatResolvesElsewhereTheSecondTimeIsDialledOnlyWhereItWasChecked() {
    AtomicInteger lookUps = new AtomicInteger();
    names.put(
        "api.acquirer.test",
        () -> List.of(lookUps.incrementAndGet() == 1 ? "127.0.0.1" : "127.0.0.2"));
    acquirer.on("/v1/refunds", (call, response) -> response.keepAlive(false).send());

    assertApproved(run(refund()));
    assertNotSent(run(refund()), POLICY, "resolves to 127.0.0.2");

    assertThat(fence.attempts).containsExactly(new InetSocketAddress("127.0.0.1", acquirer.port()));
  }

  @Test
  void ofSeveralAddressesOnlyThePermittedAreTried() {
    resolve("api.acquirer.test", "127.0.0.2", "127.0.0.1");

    assertApproved(run(refund()));

    assertThat(fence.attempts).containsExactly(new InetSocketAddress("127.0.0.1", acquirer.port()));
  }

  @Test
  void redirectsAreNeverFollowed() {
    for (int status : List.of(301, 302, 303, 307, 308)) {
      acquirer.on(
          "/v1/refunds",
          (call, response) ->
              response
                  .status(status)
                  .header("Location", stranger.url("127.0.0.1", "/v1/x"))
                  .send());

      assertUnknown(run(refund()), "HTTP " + status);
    }
    assertThat(stranger.connections).hasValue(0);
  }

  @Test
  void noHeaderCanRedirectOrSplitARequest() {
    String elsewhere = stranger.url("127.0.0.1", "/v1/x");
    List.of(
            Map.entry("X-Note", "a\r\nX-PROVIDER-Forward-To: " + elsewhere),
            Map.entry("X-Note", "a\nb"),
            Map.entry("X-Note", "a\0b"),
            Map.entry("X-Note", "a\u010d\u010ab"),
            Map.entry("X-Note: a\r\nX-Other", "b"),
            Map.entry("To", elsewhere),
            Map.entry("x-provider-forward-to", elsewhere),
            Map.entry("Host", "evil.test"),
            Map.entry("Content-Length", "0"),
            Map.entry("Transfer-Encoding", "chunked"),
            Map.entry("Upgrade", "h2c"))
        .forEach(
            header -> {
              assertNotSent(
                  run(
                      Exchange.send(
                          chargeCall().header(header.getKey(), header.getValue()),
                          EgressRig::read)),
                  POLICY,
                  "header");
              assertNotSent(
                  run(
                      Exchange.send(
                          DirectCall.query("GET", api("/v1/x"))
                              .header(header.getKey(), header.getValue()),
                          EgressRig::read)),
                  POLICY,
                  "header");
            });
    assertThat(fence.attempts).isEmpty();
  }

  @Test
  void theFenceStopsWhatIsNotTheTestsOwn() {
    EmbeddedChannel inMemory = new EmbeddedChannel(fence);

    assertThat(inMemory.connect(new InetSocketAddress("192.0.2.1", acquirer.port())).cause())
        .hasMessageContaining("fence");
    assertThat(inMemory.connect(new InetSocketAddress("127.0.0.1", acquirer.port())).isSuccess())
        .isTrue();
  }

  private List<Outcome> onEveryLane(String url) {
    OutboundCall viaUrl =
        new OutboundCall("store", "P1", "test", account, new SecureProxy(new Secret(url), null));
    return List.of(
        run(command(url)),
        run(Exchange.send(new SecureCall(url, Body.json(Body.object())), EgressRig::read)),
        egress().run(viaUrl, this::charge).block(PATIENCE).outcome(),
        egress()
            .callBack("store", "P1", new Secret(url), new byte[1], true)
            .block(PATIENCE)
            .outcome());
  }
}
