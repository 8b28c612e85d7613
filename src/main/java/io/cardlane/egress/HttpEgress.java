package io.cardlane.egress;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Exchange;
import io.cardlane.allowlist.Policy;
import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Alerts;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/** Egress over Reactor Netty. Building one opens no connection. */
public final class HttpEgress implements Egress, AutoCloseable {
  private final EgressSettings settings;
  private final Clock clock;
  private final CallMetrics metrics;
  private final Connections connections;
  private final PolicyEnforcer enforcer;
  private final ConversationParts parts;

  /**
   * @param acquirers the names of those whose breakers and meters exist before their first call
   * @param policy asked for every call, so that a reloaded allowlist applies at once
   */
  public HttpEgress(
      EgressSettings settings,
      ClientTls tls,
      Collection<String> acquirers,
      Supplier<Policy> policy,
      Audit audit,
      Alerts alerts,
      EgressRegistries registries,
      Clock clock) {
    this(settings, tls, acquirers, policy, audit, alerts, registries, clock, NetworkHooks.system());
  }

  HttpEgress(
      EgressSettings settings,
      ClientTls tls,
      Collection<String> acquirers,
      Supplier<Policy> policy,
      Audit audit,
      Alerts alerts,
      EgressRegistries registries,
      Clock clock,
      NetworkHooks network) {
    this.settings = settings;
    this.clock = clock;
    this.metrics = new CallMetrics(registries.meters());
    this.connections = new Connections(settings, network, tls);
    this.enforcer =
        new PolicyEnforcer(policy, connections, audit, alerts, metrics, registries.observations());
    this.parts =
        new ConversationParts(
            enforcer,
            new TokenCache(enforcer, settings, alerts, clock),
            new LaneBreakers(settings, registries, metrics, alerts, clock),
            new Pauses(clock),
            new AdapterFaults(alerts, clock),
            new CallAlerts(alerts));
    acquirers.forEach(parts.breakers()::register);
  }

  /** Fetches a declared account's OAuth token in the background, now and ahead of each expiry. */
  public void keepTokenFresh(String merchant, Account account) {
    try {
      parts.tokens().declare(merchant, account);
    } catch (Throwable fault) {
      adapterFailed(account.acquirer().name(), fault);
    }
  }

  public EgressState state() {
    return new EgressState(parts.breakers().state(), parts.tokens().state(clock.instant()));
  }

  @Override
  public Mono<Result> run(OutboundCall call, Supplier<Exchange> exchange) {
    return Mono.defer(() -> prepare(call, exchange, false).send(settings.callBudget()));
  }

  @Override
  public Prepared prepare(OutboundCall call, Supplier<Exchange> exchange) {
    return prepare(call, exchange, true);
  }

  @Override
  public Mono<Result> callBack(
      String merchant, String paymentId, Secret url, byte[] json, boolean withCredentials) {
    return Mono.defer(
        () -> {
          CallContext context = new CallContext(merchant, paymentId, null, settings.callBudget());
          Pauses.Key pause = Pauses.Key.ofCallbacks(merchant);
          return Mono.fromSupplier(
                  () -> {
                    parts.pauses().requireOver(pause);
                    return OutboundRequests.callback(
                        url, json, withCredentials ? settings.gateway() : null);
                  })
              .flatMap(request -> enforcer.send(context, request))
              .doOnNext(reply -> parts.pauses().take(pause, reply))
              .<Outcome>map(
                  reply ->
                      reply.isSuccess()
                          ? new Outcome.Approved(Receipt.NONE)
                          : new Outcome.Unknown("the Gateway answered HTTP " + reply.status()))
              .onErrorResume(
                  CallFailure.class,
                  failure -> Mono.just(failure.outcome(failure.kind() == FailureKind.LOST)))
              .map(
                  outcome -> {
                    metrics.ended(
                        "none", Lane.CALLBACK, "callback", outcome, context.elapsedNanos());
                    return context.result(outcome);
                  });
        });
  }

  @Override
  public Duration pauseLeft(Account account) {
    return parts.pauses().left(Pauses.Key.of(account, Lane.DIRECT));
  }

  @Override
  public Optional<String> objection(Lane lane, Secret url) {
    UrlDecision post = enforcer.decidePost(lane, url.reveal());
    return post.allowed() ? Optional.empty() : Optional.of(post.decision().reason());
  }

  @Override
  public void recordRefusal(String merchant, String paymentId, Lane lane, Secret url) {
    UrlDecision post = enforcer.decidePost(lane, url.reveal());
    // The allowlist allows some URLs that payment rules refuse, such as another payment's callback.
    enforcer.reportRefusal(
        merchant,
        paymentId,
        post.allowed() ? post.refused("the URL does not belong to this payment") : post);
  }

  @Override
  public void adapterFailed(String acquirer, Throwable fault) {
    parts.faults().report(acquirer, fault);
  }

  @Override
  public void close() {
    parts.tokens().close();
    connections.close();
  }

  /**
   * @param callerRecords whether the caller, and not egress, puts the first decision on disk
   */
  private Prepared prepare(
      OutboundCall call, Supplier<Exchange> adapterCode, boolean callerRecords) {
    Exchange exchange;
    try {
      exchange = Conversation.ask(parts.faults(), call, adapterCode);
    } catch (CallFailure failure) {
      return failed(call, call.proxy() == null ? Lane.DIRECT : Lane.SECURE, failure);
    }
    if (exchange instanceof Exchange.Done done) {
      return new SentOnce(
          List.of(),
          within ->
              Mono.just(
                  new Result(
                      within.compareTo(Duration.ZERO) > 0
                          ? done.outcome()
                          : CallFailure.tooLate().outcome(false),
                      List.of())));
    }
    return prepareFirstStep(call, exchange, callerRecords);
  }

  private Prepared prepareFirstStep(OutboundCall call, Exchange exchange, boolean callerRecords) {
    Lane lane = ConversationStep.laneOf(exchange);
    ConversationStep first;
    try {
      first = parts.faults().catching(call, () -> ConversationStep.of(exchange, call.proxy()));
    } catch (CallFailure failure) {
      return failed(call, lane, failure);
    }
    PolicyDecision decision =
        callerRecords && first.request().isRecordedFirst()
            ? enforcer.decide(first.request())
            : null;
    return new SentOnce(
        decision == null || decision.refusal() != null
            ? List.of()
            : decision.records(call.merchant(), call.paymentId(), null, null),
        within ->
            measured(
                call,
                lane,
                context -> new Conversation(parts, call, context, within, decision).run(first)));
  }

  private Prepared failed(OutboundCall call, Lane lane, CallFailure failure) {
    return new SentOnce(
        List.of(),
        within -> {
          parts.alerts().onFailure(call, failure);
          return measured(call, lane, context -> Mono.just(failure.outcome(false)));
        });
  }

  private Mono<Result> measured(
      OutboundCall call, Lane lane, Function<CallContext, Mono<Outcome>> conversation) {
    String acquirer = call.account().acquirer().name();
    CallContext context =
        new CallContext(call.merchant(), call.paymentId(), acquirer, settings.callBudget());
    return conversation
        .apply(context)
        .map(
            outcome -> {
              metrics.ended(acquirer, lane, call.operation(), outcome, context.elapsedNanos());
              return context.result(outcome);
            });
  }

  /** A retry operator around {@link #send} must not be able to charge twice. */
  private static final class SentOnce implements Prepared {
    private final List<AuditEvent.Call> records;
    private final Function<Duration, Mono<Result>> conversation;
    private final AtomicBoolean sent = new AtomicBoolean();

    SentOnce(List<AuditEvent.Call> records, Function<Duration, Mono<Result>> conversation) {
      this.records = records;
      this.conversation = conversation;
    }

    @Override
    public List<AuditEvent.Call> records() {
      return records;
    }

    @Override
    public Mono<Result> send(Duration within) {
      return Mono.defer(
          () ->
              sent.getAndSet(true)
                  ? Mono.just(
                      new Result(new Outcome.Unknown("the call was already sent"), List.of()))
                  : conversation.apply(within));
    }
  }
}
