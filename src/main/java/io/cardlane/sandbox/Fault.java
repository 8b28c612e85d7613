package io.cardlane.sandbox;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/** What goes wrong with one call. */
@FunctionalInterface
public interface Fault {
  /** Whether the fault strikes before the party has acted on the call, or after. */
  enum When {
    BEFORE,
    AFTER
  }

  /**
   * @param act does the party's work when subscribed to, and gives its honest reply
   */
  Mono<WireResponse> strike(WireRequest request, Mono<WireResponse> act);

  static Fault none() {
    return (request, act) -> act;
  }

  /** The party acts either way, also if its caller has given up by then. */
  static Fault delay(When when, Duration time) {
    return (request, act) ->
        when == When.BEFORE ? act.delaySubscription(time) : act.delayElement(time);
  }

  /** Holds the call until the signal completes: a delay that a test ends when it is ready. */
  static Fault until(When when, Mono<?> signal) {
    return (request, act) ->
        when == When.BEFORE ? signal.then(act) : act.delayUntil(reply -> signal);
  }

  /** No reply ever comes. */
  static Fault hang(When when) {
    return instead(when, Mono.never());
  }

  /**
   * The connection closes with no reply. Secure Proxy turns an acquirer's reset into its own 500.
   */
  static Fault reset(When when) {
    return answer(when, WireResponse.RESET);
  }

  /** A 200 whose JSON breaks off. */
  static Fault garbled(When when) {
    return answer(when, new WireResponse(200, WireResponse.JSON, "{\"returnCode\":\"0"));
  }

  static Fault serverError(When when) {
    return answer(when, new WireResponse(502, "text/html", "<h1>Bad Gateway</h1>"));
  }

  /** A 429: the party says that it did nothing. */
  static Fault busy() {
    return answer(
        When.BEFORE,
        WireResponse.of(429, WireResponse.object().put("message", "Too many requests.")));
  }

  /** The call arrives twice, as after a blind resend, and its caller gets the second reply. */
  static Fault repeat() {
    return (request, act) -> act.then(act);
  }

  /** The honest reply, with the card's number in its message and the whole request beside it. */
  static Fault echoCard() {
    return (request, act) ->
        act.map(
            reply -> {
              if (!(reply.json() instanceof ObjectNode body)) {
                return reply;
              }
              body.put(
                  "returnMessage",
                  "Processed card " + request.json().path("cardNumber").asText() + ".");
              return WireResponse.of(reply.status(), body.put("request", request.body()));
            });
  }

  static Fault answer(When when, WireResponse response) {
    return instead(when, Mono.just(response));
  }

  /** Delay, reset, garbled and 5xx, each before and after the party acts. */
  static List<Fault> assorted(Duration delay) {
    return Stream.of(When.values())
        .flatMap(
            when -> Stream.of(delay(when, delay), reset(when), garbled(when), serverError(when)))
        .toList();
  }

  private static Fault instead(When when, Mono<WireResponse> reply) {
    return (request, act) -> when == When.BEFORE ? reply : act.then(reply);
  }
}
