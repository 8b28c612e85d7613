package io.cardlane.acquirer.contract;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.any;
import static com.github.tomakehurst.wiremock.client.WireMock.anyUrl;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.post;
import static com.github.tomakehurst.wiremock.client.WireMock.urlPathEqualTo;

import com.fasterxml.jackson.databind.JsonNode;
import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import com.github.tomakehurst.wiremock.stubbing.Scenario;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.audit.Audit;
import io.cardlane.egress.EgressRegistries;
import io.cardlane.egress.EgressSettings;
import io.cardlane.egress.HttpEgress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.model.Card;
import io.cardlane.model.CardToken;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import io.cardlane.model.SecureProxy;
import io.cardlane.sandbox.Faults;
import io.cardlane.sandbox.GatewaySimulator;
import io.cardlane.sandbox.ProxySimulator;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.Loopback;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.serve.tls.Certificates;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import reactor.core.publisher.Mono;

/**
 * The real egress and the sandbox's Secure Proxy in front of WireMock. The allowlist holds the
 * adapter's declared endpoints and nothing else, so an undeclared call fails its case.
 */
final class Bench implements AutoCloseable {
  private static final String TOKEN_PATH = "/oauth/token";
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  /**
   * @param requests as the acquirer got them, token calls aside
   * @param proxied how many of them came through Secure Proxy
   */
  record Run(Outcome outcome, List<LoggedRequest> requests, int proxied) {}

  private final WireMockServer acquirer =
      new WireMockServer(
          WireMockConfiguration.options()
              .dynamicPort()
              .bindAddress("127.0.0.1")
              .http2PlainDisabled(true)
              .gzipDisabled(true)
              .templatingEnabled(false));
  private final Loopback loopback = new Loopback();
  private final AtomicInteger proxied = new AtomicInteger();
  private final ProxySimulator proxy = new ProxySimulator(loopback, new Faults(), new Anywhere());
  private final GatewaySimulator gateway =
      new GatewaySimulator(loopback, proxy, new Faults(), (id, code) -> {});
  private final Fixtures fixtures;
  private final Adapter adapter;
  private final HttpEgress egress;

  Bench(AdapterType type, Map<String, String> options, Fixtures fixtures, Path folder)
      throws IOException {
    acquirer.start();
    Map<String, String> urls = new HashMap<>();
    type.defaultUrls(false).keySet().forEach(name -> urls.put(name, base() + path(name)));
    this.fixtures = fixtures;
    this.adapter = type.create(new AdapterType.Setup(false, urls, options));
    List<Entry> entries =
        new ArrayList<>(
            List.of(
                Entry.allow(
                    "proxy", Lane.PROXY, proxy.url() + "/**", List.of("POST"), "127.0.0.0/8")));
    for (Endpoint endpoint : adapter.endpoints()) {
      entries.add(
          Entry.allow(
              "e" + entries.size(),
              endpoint.lane(),
              endpoint.url(),
              List.of(endpoint.method()),
              "127.0.0.0/8"));
    }
    Policy policy = new Policy(entries);
    Path authority = folder.resolve("ca.pem");
    loopback.authority().writeCertificate(authority);
    // A window that never fills keeps the breaker closed through all the garbage.
    EgressSettings settings =
        new EgressSettings(
            List.of(authority),
            PATIENCE,
            new EgressSettings.Breaker(10_000, 100, Duration.ofMillis(1)),
            16,
            null,
            null,
            Map.of());
    Audit audit = event -> Mono.empty();
    this.egress =
        new HttpEgress(
            settings,
            Certificates.readOnce(settings),
            List.of(),
            () -> policy,
            audit,
            (alert, message) -> {},
            EgressRegistries.standalone(new SimpleMeterRegistry()),
            Clock.systemUTC());
  }

  Adapter adapter() {
    return adapter;
  }

  String base() {
    return "http://127.0.0.1:" + acquirer.port();
  }

  /** Gives the case's replies in turn. */
  Run play(Case asked) {
    reset();
    answerInTurn(asked.calls);
    return run(asked);
  }

  /** Gives the same reply to every call after the first few. */
  Run play(Case asked, int answered, ResponseDefinitionBuilder reply) {
    reset();
    acquirer.stubFor(any(anyUrl()).atPriority(9).willReturn(reply));
    answerInTurn(asked.calls.subList(0, answered));
    return run(asked);
  }

  /** Gives the same reply to every call. */
  Run play(Case asked, ResponseDefinitionBuilder reply) {
    return play(asked, 0, reply);
  }

  private void answerInTurn(List<Case.Call> calls) {
    for (int i = 0; i < calls.size(); i++) {
      Case.Call call = calls.get(i);
      acquirer.stubFor(
          any(anyUrl())
              .inScenario("case")
              .whenScenarioStateIs(i == 0 ? Scenario.STARTED : "after " + i)
              .willSetStateTo("after " + (i + 1))
              .willReturn(reply(call.status(), call.body())));
    }
  }

  static ResponseDefinitionBuilder reply(int status, String body) {
    return aResponse()
        .withStatus(status)
        .withHeader("Content-Type", "application/json")
        .withBody(body);
  }

  static JsonNode body(LoggedRequest request) {
    boolean form =
        request.containsHeader("Content-Type")
            && request.getHeader("Content-Type").contains("urlencoded");
    return form ? Json.form(request.getBodyAsString()) : Json.parse(request.getBodyAsString());
  }

  @Override
  public void close() {
    egress.close();
    gateway.close();
    proxy.close();
    loopback.close();
    acquirer.stop();
  }

  private static String path(String urlName) {
    return switch (urlName) {
      case "api" -> "";
      case "token" -> TOKEN_PATH;
      default -> "/" + urlName;
    };
  }

  private void reset() {
    acquirer.resetAll();
    proxied.set(0);
    acquirer.stubFor(
        post(urlPathEqualTo(TOKEN_PATH))
            .atPriority(1)
            .willReturn(
                okJson(
                    Json.text(
                        "{'access_token':'bearer-1','token_type':'Bearer','expires_in':3600}"))));
  }

  private Run run(Case asked) {
    JsonNode create = gateway.card(TestCard.of("Visa", Case.CARD_NUMBER), "1.00").request();
    Function<String, CardToken> token =
        name -> new CardToken(create.at("/card/" + name + "Token").asText());
    Card card =
        asked.wallet
            ? new Card(
                token.apply("number"),
                token.apply("holder"),
                null,
                3,
                2031,
                new Card.Wallet("Apple Pay", new Secret(Case.CRYPTOGRAM), "05"))
            : new Card(
                token.apply("number"), token.apply("holder"), token.apply("csc"), 3, 2031, null);
    SecureProxy urls =
        new SecureProxy(
            new Secret(create.path("secureProxyUrl").asText()),
            new Secret(create.path("secureProxyTokensURL").asText()));
    Account account =
        new Account(new Acquirer("acquirer", adapter, false), asked.credentialsOf(fixtures));
    // As in service, only an authorisation is given a Secure Proxy.
    OutboundCall call =
        new OutboundCall(
            "store", "payment", "case", account, asked.step == Step.AUTHORIZE ? urls : null);
    Exchange exchange = asked.ask(adapter, fixtures, card);
    Outcome outcome = egress.run(call, () -> exchange).block().outcome();
    List<LoggedRequest> requests = new ArrayList<>();
    acquirer.getAllServeEvents().stream()
        .map(event -> event.getRequest())
        .filter(request -> !request.getUrl().startsWith(TOKEN_PATH))
        .forEach(request -> requests.add(0, request));
    return new Run(outcome, requests, proxied.get());
  }

  private final class Anywhere implements ProxySimulator.Destinations {
    @Override
    public boolean allows(String url) {
      return url.startsWith(base() + "/");
    }

    @Override
    public Mono<WireResponse> forward(String paymentId, WireRequest request) {
      proxied.incrementAndGet();
      return loopback.client().send(request, PATIENCE);
    }
  }
}
