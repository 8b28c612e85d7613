package io.cardlane.tools.demo;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.cardlane.model.CardToken;
import io.cardlane.sandbox.Books;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.GatewayClient;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** Sample payments, each printed as the connector and the acquirer saw it, and each checked. */
public final class Tour {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final String COLUMNS = "   %-47s %s%n";

  private final Sandbox sandbox;
  private final GatewayClient gateway;
  private final GatewayClient partialGateway;
  private final Function<List<String>, String> commands;
  private final PrintWriter out;
  private final Map<String, WireRequest> proxied = new ConcurrentHashMap<>();
  private int steps;
  private int surprises;

  /**
   * @param commands runs a command on the demo's settings, and gives what it prints
   */
  public Tour(Demo demo, Function<List<String>, String> commands, PrintWriter out) {
    this.commands = commands;
    this.sandbox = demo.sandbox();
    this.gateway = demo.gateway();
    this.partialGateway = sandbox.connect(demo.connectorUrl(), Demo.PARTIAL_MERCHANT);
    this.out = out;
  }

  /** Whether everything went as it should. */
  public boolean run() {
    sandbox.proxy().watch(proxied::put);
    out.println("Cardlane between a simulated VTEX and simulated acquirers, all on this machine.");
    out.println();
    out.printf(COLUMNS, "THE CONNECTOR", "THE ACQUIRER");
    Purchase purchase = sandbox.gateway().card(TestCard.MASTERCARD, "120.00");
    approval(purchase);
    capture(purchase);
    refund(purchase);
    twoParts();
    decline();
    repeats();
    refusal();
    lostReply();
    pix();
    portalRefund();
    sandbox.proxy().watch((paymentId, request) -> {});
    out.println();
    out.println(
        surprises == 0
            ? "All " + steps + " went as expected. The connector was never sent a card number."
            : surprises + " of " + steps + " did not go as expected.");
    return surprises == 0;
  }

  private void approval(Purchase purchase) {
    String status = decided(purchase).text("status");
    step(
        "A card is approved, through Secure Proxy",
        status.equals("approved")
            && swapped(purchase, TestCard.MASTERCARD)
            && books(purchase).equals(new Books(1, 12000, 0, 0, 0)));
    cards(purchase);
    row("answered " + status, Reais.summary(books(purchase)));
  }

  private void capture(Purchase purchase) {
    WireResponse answer = finished(gateway.settle(purchase, "settle-1", "120.00"));
    step(
        "It is captured, by a direct call with no card in it",
        answer.status() == 200 && books(purchase).equals(new Books(1, 0, 12000, 0, 0)));
    row(
        "answered HTTP " + answer.status() + ", settled R$ " + answer.text("value"),
        Reais.summary(books(purchase)));
  }

  private void refund(Purchase purchase) {
    WireResponse answer = finished(gateway.refund(purchase, "refund-1", "45.00"));
    step(
        "Part of it is refunded",
        answer.status() == 200 && books(purchase).equals(new Books(1, 0, 12000, 4500, 0)));
    row(
        "answered HTTP " + answer.status() + ", refunded R$ " + answer.text("value"),
        Reais.summary(books(purchase)));
  }

  private void twoParts() {
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");
    await(untilDecided(partialGateway, purchase));
    WireResponse first = finished(partialGateway.settle(purchase, "parcel-1", "50.00"));
    String afterFirst = captures(purchase);
    WireResponse second = finished(partialGateway.settle(purchase, "parcel-2", "50.00"));
    step(
        "An order of R$ 100.00 is settled in two parts, where a hold can be captured only once",
        first.status() == 200
            && second.status() == 200
            && books(purchase).equals(new Books(1, 0, 10000, 0, 0)));
    row("answered HTTP " + first.status() + ", settled R$ " + first.text("value"), afterFirst);
    row(
        "answered HTTP " + second.status() + ", settled R$ " + second.text("value") + " more",
        captures(purchase));
  }

  private void decline() {
    Purchase purchase = sandbox.gateway().card(TestCard.DECLINED, "80.00");
    WireResponse answer = decided(purchase);
    step(
        "Another card is declined",
        answer.text("status").equals("denied")
            && swapped(purchase, TestCard.DECLINED)
            && books(purchase).equals(Books.EMPTY));
    cards(purchase);
    row(
        "answered " + answer.text("status") + ", code " + answer.text("code"),
        Reais.summary(books(purchase)));
  }

  private void repeats() {
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "59.90");
    List<WireResponse> answers =
        await(Flux.range(0, 5).flatMap(n -> untilDecided(gateway, purchase)).collectList());
    long approved =
        answers.stream().filter(answer -> answer.text("status").equals("approved")).count();
    long tids = answers.stream().map(answer -> answer.text("tid")).distinct().count();
    step(
        "VTEX sends one payment five times at once; it is charged once",
        approved == 5
            && tids == 1
            && authorizations(purchase) == 1
            && swapped(purchase, TestCard.VISA));
    cards(purchase);
    row("answered approved " + approved + " times, with " + tids + " tid", calls(purchase));
  }

  private void refusal() {
    AtomicInteger reached = new AtomicInteger();
    try (WireServer stranger =
        sandbox
            .loopback()
            .serve(
                request -> {
                  reached.incrementAndGet();
                  return Mono.just(WireResponse.plain(200, ""));
                })) {
      Purchase purchase =
          sandbox
              .gateway()
              .card(TestCard.VISA, "10.00")
              .with("secureProxyUrl", stranger.url() + "/proxy");
      WireResponse answer = await(gateway.create(purchase));
      step(
          "A request names a proxy that is not on the allowlist",
          answer.status() == 400 && reached.get() == 0 && authorizations(purchase) == 0);
      row(
          "answered HTTP " + answer.status() + ", " + answer.text("code"),
          authorizations(purchase) + " calls, and " + reached + " to that proxy");
    }
  }

  private void lostReply() {
    Purchase purchase = sandbox.gateway().card(TestCard.MASTERCARD, "250.00");
    sandbox.faults().next(purchase.paymentId(), CallKind.AUTHORIZE, Fault.reset(Fault.When.AFTER));
    // Look-ups wait for the first answer, or a quick one could make that answer final.
    Sinks.Empty<Void> answered = Sinks.empty();
    sandbox
        .faults()
        .next(
            purchase.paymentId(),
            CallKind.LOOK_UP,
            Fault.until(Fault.When.BEFORE, answered.asMono()));
    String first = await(gateway.create(purchase)).text("status");
    answered.tryEmitEmpty();
    String callback = callback(purchase);
    step(
        "The acquirer approves, but its reply is lost",
        first.equals("undefined")
            && callback.equals("approved")
            && authorizations(purchase) == 1
            && swapped(purchase, TestCard.MASTERCARD));
    cards(purchase);
    row("answered " + first + ", and did not send again", calls(purchase));
    row(
        "looked it up, and called VTEX back: " + callback,
        sandbox.faults().calls(purchase.paymentId(), CallKind.LOOK_UP) + " look-up");
  }

  private void pix() {
    Purchase purchase = sandbox.gateway().pix("35.00");
    WireResponse answer =
        await(repeated(gateway.create(purchase), reply -> reply.json().has("paymentAppData")));
    String code =
        WireResponse.parse(answer.json().at("/paymentAppData/payload").asText(""))
            .path("code")
            .asText("");
    Books open = books(purchase);
    String callback =
        await(sandbox.pix().pay(purchase.paymentId())) ? callback(purchase) : "not paid";
    step(
        "A Pix is paid",
        callback.equals("approved") && books(purchase).equals(new Books(1, 0, 3500, 0, 0)));
    row(
        "answered "
            + answer.text("status")
            + ", QR code "
            + code.substring(0, Math.min(14, code.length()))
            + "...",
        Reais.of(open.held()) + " asked, over mutual TLS");
    row("heard of it, and called VTEX back: " + callback, Reais.summary(books(purchase)));
  }

  private void portalRefund() {
    Purchase purchase = sandbox.gateway().card(TestCard.VISA, "70.00");
    decided(purchase);
    finished(gateway.settle(purchase, "settle-1", "70.00"));
    sandbox.rede().refundInThePortal(purchase.paymentId(), 2500);
    JsonNode run = WireResponse.parse(commands.apply(List.of("reconcile", "--json")));
    JsonNode found = MissingNode.getInstance();
    for (JsonNode difference : run.path("differences")) {
      found =
          difference.path("paymentId").asText().equals(purchase.paymentId()) ? difference : found;
    }
    long unknownToVtex = centavos(found.path("ledger")) - centavos(found.path("acquirer"));
    step("A refund is made in the acquirer's portal; 'reconcile' finds it", unknownToVtex == 2500);
    row(
        "alerted: " + Reais.of(unknownToVtex) + " less than VTEX believes",
        Reais.summary(books(purchase)));
  }

  private static long centavos(JsonNode reais) {
    return reais.decimalValue().movePointRight(2).longValue();
  }

  private void step(String title, boolean asExpected) {
    surprises += asExpected ? 0 : 1;
    out.println(++steps + "  " + title + (asExpected ? "" : "  << NOT AS EXPECTED"));
  }

  private void row(String connector, String acquirer) {
    out.printf(COLUMNS, connector, acquirer);
  }

  private void cards(Purchase purchase) {
    String number = numberReceived(purchase);
    row(
        "saw " + numberSent(purchase),
        number.isEmpty() ? "saw no card" : "saw " + TestCard.mask(number));
  }

  /** Whether the connector got and sent a token, where the acquirer got the card. */
  private boolean swapped(Purchase purchase, TestCard card) {
    return !purchase.request().toString().contains(card.number())
        && CardToken.appearsIn(numberSent(purchase))
        && numberReceived(purchase).equals(card.number());
  }

  private String numberSent(Purchase purchase) {
    WireRequest call = proxied.get(purchase.paymentId());
    return call == null ? "nothing" : call.json().path("cardNumber").asText();
  }

  private String numberReceived(Purchase purchase) {
    return sandbox.rede().received(purchase.paymentId()).stream()
        .map(body -> body.path("cardNumber").asText())
        .findFirst()
        .orElse("");
  }

  private String calls(Purchase purchase) {
    return authorizations(purchase) + " authorisation, " + Reais.summary(books(purchase));
  }

  private String captures(Purchase purchase) {
    return sandbox.faults().calls(purchase.paymentId(), CallKind.CAPTURE)
        + " capture, "
        + Reais.summary(books(purchase));
  }

  private int authorizations(Purchase purchase) {
    return sandbox.faults().calls(purchase.paymentId(), CallKind.AUTHORIZE);
  }

  private Books books(Purchase purchase) {
    return sandbox.books(purchase.paymentId());
  }

  private String callback(Purchase purchase) {
    return await(
        Flux.interval(Duration.ofMillis(50))
            .onBackpressureDrop()
            .concatMapIterable(tick -> sandbox.gateway().callbacks(purchase.paymentId()))
            .map(callback -> callback.json().path("status").asText())
            .next()
            .timeout(PATIENCE, Mono.just("never")));
  }

  private WireResponse decided(Purchase purchase) {
    return await(untilDecided(gateway, purchase));
  }

  private static Mono<WireResponse> untilDecided(GatewayClient gateway, Purchase purchase) {
    return repeated(gateway.create(purchase), answer -> !answer.text("status").equals("undefined"));
  }

  private static WireResponse finished(Mono<WireResponse> operation) {
    return await(repeated(operation, answer -> answer.status() != 500));
  }

  /**
   * On a busy machine a call can outlast its budget; the Gateway then asks again, and so does this.
   */
  private static Mono<WireResponse> repeated(
      Mono<WireResponse> call, Predicate<WireResponse> isFinal) {
    return call.repeatWhen(rounds -> rounds.take(15).delayElements(Duration.ofSeconds(1)))
        .takeUntil(isFinal)
        .last();
  }

  private static <T> T await(Mono<T> result) {
    return requireNonNull(result.block());
  }
}
