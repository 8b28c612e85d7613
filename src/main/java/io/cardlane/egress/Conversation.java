package io.cardlane.egress;

import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.egress.LaneBreaker.CallHealth;
import io.cardlane.model.Outcome;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** Runs one adapter's exchange, step by step, and remembers whether money may have moved. */
final class Conversation {
  private static final Logger LOG = LoggerFactory.getLogger(Conversation.class);
  private static final int MAX_STEPS = 50;

  /** An acquirer that was given less time than this to connect is not blamed for missing it. */
  private static final Duration FAIR_WAIT = Duration.ofSeconds(1);

  private final ConversationParts parts;
  private final OutboundCall call;
  private final CallContext context;
  private final Deadline firstMoneyDeadline;
  private final AtomicReference<@Nullable PolicyDecision> unusedDecision;

  // Steps follow one another, and each hand-over between threads is a memory barrier.
  private boolean moneyMayHaveMoved;
  private boolean pastPreparation;
  private int steps;

  /**
   * @param within the time in which the first request that moves money must leave
   * @param decision on the first request, if the caller has taken one and recorded what it allows
   */
  Conversation(
      ConversationParts parts,
      OutboundCall call,
      CallContext context,
      Duration within,
      @Nullable PolicyDecision decision) {
    this.parts = parts;
    this.call = call;
    this.context = context;
    this.firstMoneyDeadline = context.deadline().atMost(within);
    this.unusedDecision = new AtomicReference<>(decision);
  }

  /** Asks the adapter's code for an exchange, and checks that it gave one. */
  static Exchange ask(AdapterFaults faults, OutboundCall call, Supplier<Exchange> adapterCode) {
    return faults.catching(
        call,
        () -> {
          Exchange exchange = requireNonNull(adapterCode.get());
          if (exchange instanceof Exchange.Done done) {
            requireNonNull(done.outcome());
          }
          return exchange;
        });
  }

  Mono<Outcome> run(ConversationStep first) {
    return Mono.defer(
            () -> firstMoneyDeadline.hasPassed() ? Mono.error(CallFailure.tooLate()) : take(first))
        .doOnNext(outcome -> parts.alerts().onOutcome(call, outcome))
        .onErrorResume(error -> Mono.just(outcomeOf(error)))
        .doOnNext(
            outcome ->
                closeUnusedDecision(
                    outcome instanceof Outcome.NotSent notSent
                        ? notSent.reason()
                        : outcome.label()))
        .doOnCancel(() -> closeUnusedDecision("abandoned"));
  }

  private Outcome outcomeOf(Throwable error) {
    if (error instanceof CallFailure failure) {
      parts.alerts().onFailure(call, failure);
      return failure.outcome(moneyMayHaveMoved);
    }
    // A defect in egress itself, after which nothing proves that the request stayed here.
    context.tag(LOG.atError()).setCause(AdapterFaults.withoutMessages(error)).log("A call failed");
    return new Outcome.Unknown("the call failed with " + error.getClass().getSimpleName());
  }

  private void closeUnusedDecision(String reason) {
    parts.enforcer().closeUnused(unusedDecision.getAndSet(null), reason);
  }

  private Mono<Outcome> proceed(Exchange exchange) {
    return exchange instanceof Exchange.Done done
        ? Mono.just(done.outcome())
        : take(parts.faults().catching(call, () -> ConversationStep.of(exchange, call.proxy())));
  }

  private Mono<Outcome> take(ConversationStep step) {
    if (++steps > MAX_STEPS) {
      throw new CallFailure(FailureKind.HELD_BACK, "the adapter made over " + MAX_STEPS + " calls");
    }
    OutboundRequest request = step.request();
    Deadline sendBy =
        request.isRecordedFirst() && !pastPreparation ? firstMoneyDeadline : context.deadline();
    boolean hurried =
        !sendBy.equals(context.deadline()) && sendBy.remaining().compareTo(FAIR_WAIT) < 0;
    TokenSource tokens =
        step.forAcquirer()
            ? parts
                .faults()
                .catching(call, () -> parts.tokens().find(call.merchant(), call.account()))
            : null;
    Pauses.Key pause = Pauses.Key.of(call.account(), step.lane());
    parts.pauses().requireOver(pause);
    LaneBreaker.Permit permit =
        parts.breakers().of(call.account().acquirer().name(), step.lane()).enter();
    return (tokens == null ? send(request, sendBy) : sendWithToken(request, tokens, sendBy))
        .map(
            reply -> {
              moneyMayHaveMoved |= request.movesMoney();
              parts.pauses().take(pause, reply);
              pastPreparation |= request.movesMoney() && !request.preparatory();
              Exchange following = ask(parts.faults(), call, () -> step.next().apply(reply));
              permit.leave(health(request, reply, following));
              return following;
            })
        .doOnError(
            CallFailure.class,
            failure -> {
              boolean lost = failure.kind() == FailureKind.LOST;
              moneyMayHaveMoved |= request.movesMoney() && lost;
              boolean excused = hurried && !lost && sendBy.hasPassed();
              permit.leave(
                  failure.blamesAcquirer() && !excused
                      ? CallHealth.FAILING
                      : CallHealth.INCONCLUSIVE);
            })
        .doFinally(signal -> permit.leave(CallHealth.INCONCLUSIVE))
        .flatMap(this::proceed);
  }

  /** The only resend: a 401 shows that the request was turned away unread. */
  private Mono<Reply> sendWithToken(OutboundRequest request, TokenSource tokens, Deadline sendBy) {
    return tokens
        .get(sendBy)
        .flatMap(
            token ->
                send(request.withBearer(token.value()), sendBy)
                    .flatMap(
                        reply -> {
                          if (reply.status() != 401) {
                            return Mono.just(reply);
                          }
                          tokens.drop(token);
                          return tokens
                              .get(sendBy)
                              .flatMap(fresh -> send(request.withBearer(fresh.value()), sendBy));
                        }));
  }

  private Mono<Reply> send(OutboundRequest request, Deadline sendBy) {
    return Mono.defer(
        () ->
            sendBy.hasPassed()
                ? Mono.error(CallFailure.tooLate())
                : parts.enforcer().send(context, request, sendBy, unusedDecision.getAndSet(null)));
  }

  private static CallHealth health(OutboundRequest request, Reply reply, Exchange following) {
    Outcome outcome = following instanceof Exchange.Done done ? done.outcome() : null;
    if (outcome instanceof Outcome.NotSent notSent) {
      return notSent.cause() == Outcome.Cause.UNAVAILABLE
          ? CallHealth.FAILING
          : CallHealth.INCONCLUSIVE;
    }
    if (outcome instanceof Outcome.Declined) {
      return CallHealth.HEALTHY;
    }
    return reply.status() >= 500 || (request.movesMoney() && outcome instanceof Outcome.Unknown)
        ? CallHealth.FAILING
        : CallHealth.HEALTHY;
  }
}
