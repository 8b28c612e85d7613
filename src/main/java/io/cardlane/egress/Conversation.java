package io.cardlane.egress;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.egress.Guard.Verdict;
import io.cardlane.model.CardToken;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.SecureProxy;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Runs one adapter's exchange, step by step, and remembers whether money may have moved. */
final class Conversation {
  private static final int MAX_STEPS = 50;

  private final Gate gate;
  private final Function<Lane, Guard> guards;
  private final @Nullable BearerToken token;
  private final @Nullable SecureProxy proxy;
  private final Trip trip;

  // Steps follow one another, and each hand-over between threads is a memory barrier.
  private boolean moneyMayHaveMoved;
  private int steps;

  Conversation(
      Gate gate,
      Function<Lane, Guard> guards,
      @Nullable BearerToken token,
      @Nullable SecureProxy proxy,
      Trip trip) {
    this.gate = gate;
    this.guards = guards;
    this.token = token;
    this.proxy = proxy;
    this.trip = trip;
  }

  /** Custom tokens exist only to prepare a secure call, so they share its lane's fate. */
  static Lane laneOf(Exchange exchange) {
    return exchange instanceof Exchange.Secure || exchange instanceof Exchange.CustomToken
        ? Lane.SECURE
        : Lane.DIRECT;
  }

  /** The exchange's first request, if it moves money and is fit to leave. */
  static @Nullable Request firstMoneyCall(Exchange exchange, @Nullable SecureProxy proxy) {
    try {
      if (exchange instanceof Exchange.Secure secure) {
        return Requests.secure(secure.call(), proxy);
      }
      return exchange instanceof Exchange.Direct direct && direct.call().movesMoney()
          ? Requests.direct(direct.call())
          : null;
    } catch (CallFailure unfit) {
      // Running the exchange meets the same failure, and reports it.
      return null;
    }
  }

  /** Fails only with what the adapter throws. */
  Mono<Outcome> run(Exchange exchange) {
    if (exchange instanceof Exchange.Done done) {
      return Mono.just(done.outcome());
    }
    try {
      if (++steps > MAX_STEPS) {
        throw new CallFailure(
            CallFailure.Kind.HELD_BACK, "the adapter made over " + MAX_STEPS + " calls");
      }
      Lane lane = laneOf(exchange);
      if (exchange instanceof Exchange.Secure secure) {
        return step(lane, Requests.secure(secure.call(), proxy), token, secure.next());
      }
      if (exchange instanceof Exchange.Direct direct) {
        return step(lane, Requests.direct(direct.call()), token, direct.next());
      }
      Exchange.CustomToken custom = (Exchange.CustomToken) exchange;
      return step(
          lane,
          Requests.customToken(custom, proxy),
          null,
          reply -> custom.next().apply(placeholder(custom.name(), reply)));
    } catch (CallFailure failure) {
      return Mono.just(failure.outcome(moneyMayHaveMoved));
    }
  }

  private Mono<Outcome> step(
      Lane lane, Request request, @Nullable BearerToken bearer, Function<Reply, Exchange> next) {
    Guard.Permit permit = guards.apply(lane).enter();
    return (bearer == null ? gate.send(trip, request) : sendWithToken(request, bearer))
        .map(
            reply -> {
              moneyMayHaveMoved |= request.movesMoney();
              Exchange following = read(next, reply);
              permit.leave(judge(request, reply, following));
              return following;
            })
        .onErrorResume(
            error -> {
              if (!(error instanceof CallFailure failure)) {
                permit.leave(Verdict.NOTHING);
                return Mono.error(error);
              }
              moneyMayHaveMoved |= request.movesMoney() && failure.kind() == CallFailure.Kind.LOST;
              permit.leave(failure.blamesAcquirer() ? Verdict.FAILING : Verdict.NOTHING);
              return Mono.just(Exchange.done(failure.outcome(moneyMayHaveMoved)));
            })
        .doOnCancel(() -> permit.leave(Verdict.NOTHING))
        .flatMap(this::run);
  }

  /** The one resend there is: a 401 shows that the call was turned away unread. */
  private Mono<Reply> sendWithToken(Request request, BearerToken bearer) {
    return bearer
        .get(trip.remaining())
        .flatMap(
            lease ->
                send(request, lease)
                    .flatMap(
                        reply -> {
                          if (reply.status() != 401) {
                            return Mono.just(reply);
                          }
                          bearer.drop(lease);
                          return bearer
                              .get(trip.remaining())
                              .flatMap(fresh -> send(request, fresh));
                        }));
  }

  private Mono<Reply> send(Request request, BearerToken.Lease lease) {
    return gate.send(trip, request.withBearer(lease.value().reveal()));
  }

  /** Reactor lets these errors escape its chain, which would leave the payment with no outcome. */
  private static Exchange read(Function<Reply, Exchange> next, Reply reply) {
    try {
      return requireNonNull(next.apply(reply));
    } catch (LinkageError | StackOverflowError fatal) {
      throw new IllegalStateException(fatal.getClass().getName());
    }
  }

  private static Verdict judge(Request request, Reply reply, Exchange following) {
    Outcome outcome = following instanceof Exchange.Done done ? done.outcome() : null;
    if (outcome instanceof Outcome.NotSent notSent) {
      return notSent.cause() == Outcome.Cause.UNAVAILABLE ? Verdict.FAILING : Verdict.NOTHING;
    }
    if (outcome instanceof Outcome.Declined) {
      return Verdict.HEALTHY;
    }
    return reply.status() >= 500 || (request.movesMoney() && outcome instanceof Outcome.Unknown)
        ? Verdict.FAILING
        : Verdict.HEALTHY;
  }

  private static CardToken placeholder(String name, Reply reply) {
    for (JsonNode created : reply.json().path("tokens")) {
      String placeholder = created.path("placeholder").asText("");
      if (reply.isSuccess()
          && name.equals(created.path("name").asText())
          && CardToken.appearsIn(placeholder)) {
        return new CardToken(placeholder);
      }
    }
    boolean refused = reply.status() / 100 == 4 && reply.status() != 408 && reply.status() != 429;
    throw new CallFailure(
        refused ? CallFailure.Kind.REFUSED : CallFailure.Kind.UNREACHABLE,
        "Secure Proxy made no custom token (HTTP " + reply.status() + ")");
  }
}
