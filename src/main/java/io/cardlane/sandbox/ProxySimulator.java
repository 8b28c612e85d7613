package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.sandbox.wire.Loopback;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import reactor.core.publisher.Mono;

/** VTEX's Secure Proxy: keeps each payment's card, swaps its tokens and calls the acquirer. */
public final class ProxySimulator implements AutoCloseable {
  /** How long VTEX waits for an acquirer. */
  public static final Duration PATIENCE = Duration.ofSeconds(15);

  private static final Pattern ROUTE = Pattern.compile("/payments/([^/]+)/(proxy|tokens)");
  private static final String PREFIX = "X-PROVIDER-Forward-";
  private static final String DESTINATION = PREFIX + "To";
  private static final List<String> RELAYED = List.of("Accept", "Content-Type", "User-Agent");

  /** Where the proxy may forward to, and how it gets there. */
  public interface Destinations {
    boolean allows(String url);

    Mono<WireResponse> forward(String paymentId, WireRequest request);
  }

  private final Map<String, Vault> vaults = new ConcurrentHashMap<>();
  private final Destinations destinations;
  private final Faults faults;
  private final WireServer server;
  private volatile BiConsumer<String, WireRequest> watcher = (paymentId, request) -> {};

  public ProxySimulator(Loopback loopback, Faults faults, Destinations destinations) {
    this.destinations = destinations;
    this.faults = faults;
    this.server = loopback.serve(this::answer);
  }

  public String url() {
    return server.url();
  }

  public void down(boolean isDown) {
    server.down(isDown);
  }

  /** Shows each call to forward, with its payment's id, as the connector sent it. */
  public void watch(BiConsumer<String, WireRequest> observer) {
    watcher = observer;
  }

  @Override
  public void close() {
    server.close();
  }

  /** Keeps the card, and writes what stands for it into a Create request. */
  void tokenize(String paymentId, TestCard card, ObjectNode create) {
    Vault vault = new Vault(card);
    vaults.put(paymentId, vault);
    String base = url() + "/payments/" + paymentId;
    create.put("secureProxyUrl", base + "/proxy?hash=" + vault.key());
    create.put("secureProxyTokensURL", base + "/tokens?hash=" + vault.key());
    ObjectNode fields = create.putObject("card");
    for (String name : vault.names()) {
      fields.putNull(name).put(name + "Token", vault.cardToken(name));
    }
    fields
        .put("bin", card.number().substring(0, 6))
        .put("numberLength", card.number().length())
        .put("cscLength", card.csc().length());
    fields.putObject("expiration").put("month", card.month()).put("year", card.year());
  }

  private Mono<WireResponse> answer(WireRequest request) {
    Matcher route = ROUTE.matcher(request.path());
    Vault vault = route.matches() ? vaults.get(route.group(1)) : null;
    if (vault == null || !vault.key().equals(request.query().get("hash"))) {
      return Mono.just(WireResponse.plain(404, "No such payment."));
    }
    String paymentId = route.group(1);
    Mono<WireResponse> work =
        route.group(2).equals("tokens")
            ? Mono.fromSupplier(() -> tokens(vault, request))
            : faults.pass(
                paymentId,
                CallKind.PROXY,
                request,
                Mono.defer(() -> forward(paymentId, vault, request)));
    return work.onErrorResume(
        Vault.Refusal.class,
        refusal -> Mono.just(WireResponse.plain(400, String.valueOf(refusal.getMessage()))));
  }

  private Mono<WireResponse> forward(String paymentId, Vault vault, WireRequest request) {
    watcher.accept(paymentId, request);
    String destination = request.header(DESTINATION);
    if (!request.method().equals("POST") || destination.isEmpty()) {
      throw new Vault.Refusal("A call is a POST with the header " + DESTINATION + ".");
    }
    if (!destinations.allows(destination)) {
      return Mono.just(WireResponse.plain(403, "The destination is not on Secure Proxy's list."));
    }
    String body =
        switch (request.mediaType()) {
          case WireResponse.JSON -> vault.fillJson(request.body());
          case WireResponse.FORM -> vault.fillForm(request.body());
          default -> throw new Vault.Refusal("The content type is neither JSON nor a form.");
        };
    return destinations
        .forward(paymentId, new WireRequest("POST", destination, headers(vault, request), body))
        .onErrorReturn(WireResponse.plain(500, "Secure Proxy got no reply from the destination."));
  }

  private static Map<String, String> headers(Vault vault, WireRequest request) {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    RELAYED.stream()
        .filter(request.headers()::containsKey)
        .forEach(name -> headers.put(name, request.header(name)));
    request
        .headers()
        .forEach(
            (name, value) -> {
              if (name.regionMatches(true, 0, PREFIX, 0, PREFIX.length())
                  && !name.equalsIgnoreCase(DESTINATION)) {
                headers.put(name.substring(PREFIX.length()), vault.fillHeader(value));
              }
            });
    // These describe the connection, and the body's length has changed.
    List.of("Host", "Content-Length", "Transfer-Encoding").forEach(headers::remove);
    return headers;
  }

  private static WireResponse tokens(Vault vault, WireRequest request) {
    List<String> names = request.method().equals("GET") ? vault.names() : define(vault, request);
    ObjectNode answer = WireResponse.object();
    ArrayNode tokens = answer.putArray("tokens");
    names.forEach(
        name -> tokens.addObject().put("name", name).put("placeholder", vault.placeholder(name)));
    return WireResponse.of(200, answer);
  }

  private static List<String> define(Vault vault, WireRequest request) {
    JsonNode tokens = request.json().path("tokens");
    if (!request.method().equals("POST")
        || !request.mediaType().equals(WireResponse.JSON)
        || !tokens.isArray()) {
      throw new Vault.Refusal("New tokens come in a POST of JSON, as a list named tokens.");
    }
    TokenLogic logic = new TokenLogic(vault);
    List<String> names = new ArrayList<>();
    for (JsonNode token : tokens) {
      String name = token.path("name").asText("");
      vault.define(name, logic.evaluate(token.path("value")));
      names.add(name);
    }
    return names;
  }
}
