package io.cardlane.tools.demo.trial;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.audit.AuditEvent;
import io.cardlane.egress.Egress;
import io.cardlane.egress.OutboundCall;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import io.cardlane.sandbox.wire.WireRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/** The connector's way out, unchanged, with its direct calls transcribed and its outcomes kept. */
final class Wiretap implements Egress {
  static final String LOOK_UP = "look-up";

  private final Egress egress;
  private final Transcript transcript;
  private final Map<String, CompletableFuture<Result>> commands = new ConcurrentHashMap<>();

  Wiretap(Egress egress, Transcript transcript) {
    this.egress = egress;
    this.transcript = transcript;
  }

  /**
   * Waits for the outcome of the payment's latest call other than a look-up; empty if it made none.
   */
  Optional<Outcome> takeOutcome(String paymentId) {
    return Optional.ofNullable(commands.remove(paymentId)).map(result -> result.join().outcome());
  }

  @Override
  public Mono<Result> run(OutboundCall call, Supplier<Exchange> exchange) {
    return keepingOutcome(call, egress.run(call, () -> tapped(exchange.get())));
  }

  @Override
  public Prepared prepare(OutboundCall call, Supplier<Exchange> exchange) {
    Prepared prepared = egress.prepare(call, () -> tapped(exchange.get()));
    return new Prepared() {
      @Override
      public List<AuditEvent.Call> records() {
        return prepared.records();
      }

      @Override
      public Mono<Result> send(Duration within) {
        return keepingOutcome(call, prepared.send(within));
      }
    };
  }

  @Override
  public void adapterFailed(String acquirer, Throwable fault) {
    egress.adapterFailed(acquirer, fault);
  }

  private Mono<Result> keepingOutcome(OutboundCall call, Mono<Result> result) {
    CompletableFuture<Result> outcome = new CompletableFuture<>();
    if (call.paymentId() != null && !call.operation().equals(LOOK_UP)) {
      commands.put(call.paymentId(), outcome);
    }
    return result
        .doOnNext(outcome::complete)
        .doFinally(
            signal ->
                outcome.complete(
                    new Result(new Outcome.Unknown("the call was abandoned"), List.of())));
  }

  @Override
  public Mono<Result> callBack(
      String merchant, String paymentId, Secret url, byte[] json, boolean withCredentials) {
    return egress.callBack(merchant, paymentId, url, json, withCredentials);
  }

  @Override
  public Optional<String> objection(Lane lane, Secret url) {
    return egress.objection(lane, url);
  }

  @Override
  public void recordRefusal(String merchant, String paymentId, Lane lane, Secret url) {
    egress.recordRefusal(merchant, paymentId, lane, url);
  }

  /** Secure calls are transcribed at the proxy, where the card is filled in. */
  private Exchange tapped(Exchange exchange) {
    if (exchange instanceof Exchange.Direct direct) {
      return new Exchange.Direct(
          direct.call(),
          reply -> {
            transcribe(direct.call(), reply);
            return tapped(direct.next().apply(reply));
          });
    }
    if (exchange instanceof Exchange.Secure secure) {
      return new Exchange.Secure(secure.call(), secure.next().andThen(this::tapped));
    }
    if (exchange instanceof Exchange.CustomToken custom) {
      return new Exchange.CustomToken(
          custom.name(), custom.expression(), custom.next().andThen(this::tapped));
    }
    return exchange;
  }

  private void transcribe(DirectCall call, Reply reply) {
    Body body = call.body();
    transcript.request(
        Transcript.CONNECTOR,
        Transcript.ACQUIRER,
        new WireRequest(
            call.method(), call.url(), call.headers(), body == null ? "" : body.text()));
    transcript.reply(
        Transcript.ACQUIRER, Transcript.CONNECTOR, reply.status(), new String(reply.body(), UTF_8));
  }
}
