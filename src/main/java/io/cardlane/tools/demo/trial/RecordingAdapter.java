package io.cardlane.tools.demo.trial;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.LookUp;
import io.cardlane.acquirer.OAuthGrant;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.acquirer.mapping.MappingInspector;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;

/** An adapter that behaves as the real one, and hands over a {@link Dialogue} for each question. */
record RecordingAdapter(Adapter real, Consumer<Dialogue> listener) implements Adapter {
  @Override
  public Capabilities capabilities() {
    return real.capabilities();
  }

  @Override
  public List<Endpoint> endpoints() {
    return real.endpoints();
  }

  @Override
  public List<Credentials.Field> credentials() {
    return real.credentials();
  }

  @Override
  public Optional<OAuthGrant> oauth(Credentials credentials) {
    return real.oauth(credentials);
  }

  @Override
  public Duration refundGap() {
    return real.refundGap();
  }

  @Override
  public Set<LookUp> infersAbsence() {
    return real.infersAbsence();
  }

  @Override
  public Exchange authorize(Caller caller, Authorization payment) {
    return recorded("authorize", payment, adapter -> adapter.authorize(caller, payment));
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    return recorded(
        operation.kind().label(), operation, adapter -> adapter.perform(caller, operation));
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    return recorded("lookUp", charge, adapter -> adapter.lookUp(caller, charge));
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    return recorded(
        operation.kind().label() + ".lookUp",
        operation,
        adapter -> adapter.lookUp(caller, operation));
  }

  @Override
  public Exchange totals(Caller caller, Charge charge) {
    return recorded("totals", charge, adapter -> adapter.totals(caller, charge));
  }

  @Override
  public Exchange reverse(Caller caller, Charge charge) {
    return real.reverse(caller, charge);
  }

  @Override
  public Exchange probe(Caller caller) {
    return real.probe(caller);
  }

  private Exchange recorded(String step, Record subject, Function<Adapter, Exchange> question) {
    Dialogue dialogue = new Dialogue(step, subject);
    listener.accept(dialogue);
    Exchange exchange =
        question.apply(
            MappingInspector.of(real)
                .map(mapping -> mapping.traced(dialogue.evaluations::add))
                .orElse(real));
    dialogue.unasked = exchange instanceof Exchange.Done;
    return follow(exchange, dialogue);
  }

  private static Exchange follow(Exchange exchange, Dialogue dialogue) {
    if (exchange instanceof Exchange.Direct direct) {
      DirectCall call = direct.call();
      return new Exchange.Direct(call, keeping(call, direct.next(), dialogue));
    }
    if (exchange instanceof Exchange.Secure secure) {
      SecureCall call = secure.call();
      DirectCall seen = new DirectCall("POST", call.url(), call.headers(), call.body(), true);
      return new Exchange.Secure(call, keeping(seen, secure.next(), dialogue));
    }
    if (exchange instanceof Exchange.CustomToken custom) {
      return new Exchange.CustomToken(
          custom.name(),
          custom.expression(),
          custom.next().andThen(next -> follow(next, dialogue)));
    }
    dialogue.outcome = ((Exchange.Done) exchange).outcome();
    dialogue.ended = true;
    return exchange;
  }

  private static Function<Reply, Exchange> keeping(
      DirectCall call, Function<Reply, Exchange> next, Dialogue dialogue) {
    return reply -> {
      Map<String, String> read = new ConcurrentHashMap<>();
      dialogue.calls.add(
          new Dialogue.Call(call.method(), call.url(), call.headers(), call.body(), reply, read));
      Reply watched =
          new Reply(
              reply.status(),
              name -> read.computeIfAbsent(name, unread -> reply.header(name).orElse(null)),
              reply.body());
      return follow(next.apply(watched), dialogue);
    };
  }
}
