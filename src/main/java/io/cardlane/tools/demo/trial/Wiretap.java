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
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import reactor.core.publisher.Mono;

/**
 * The connector's way out, with its direct calls transcribed and its outcomes kept, or else lost.
 */
final class Wiretap implements Egress {
  private record Command(String paymentId, String step) {}

  private final Egress egress;
  private final Transcript transcript;
  private final Map<Command, List<CompletableFuture<Result>>> sent = new ConcurrentHashMap<>();
  private final Set<Command> toLose = ConcurrentHashMap.newKeySet();

  Wiretap(Egress egress, Transcript transcript) {
    this.egress = egress;
    this.transcript = transcript;
  }

  /** Waits for what really came of each send of this step since the last time, in their order. */
  List<Outcome> takeOutcomes(String paymentId, String step) {
    return Stream.ofNullable(sent.remove(new Command(paymentId, step)))
        .flatMap(List::stream)
        .map(result -> result.join().outcome())
        .toList();
  }

  /** The step's next call reaches the acquirer, and the connector gets no reply. */
  void loseNextReply(String paymentId, String step) {
    toLose.add(new Command(paymentId, step));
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
    if (call.paymentId() == null) {
      return result;
    }
    Command command = new Command(call.paymentId(), call.operation());
    CompletableFuture<Result> outcome = new CompletableFuture<>();
    sent.merge(
        command,
        List.of(outcome),
        (earlier, one) -> Stream.concat(earlier.stream(), one.stream()).toList());
    return result
        .doOnNext(outcome::complete)
        .map(
            real ->
                toLose.remove(command)
                    ? new Result(new Outcome.Unknown("the exam dropped the reply"), real.hops())
                    : real)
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
