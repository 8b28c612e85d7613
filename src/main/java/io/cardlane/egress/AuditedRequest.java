package io.cardlane.egress;

import com.google.common.base.Throwables;
import io.cardlane.acquirer.Reply;
import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Hop;
import io.cardlane.model.Lane;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import reactor.core.publisher.Mono;

/** One allowed request, from its first audit record to its last. */
final class AuditedRequest {
  static final String REFUSED = "refused by the allowlist";

  private static final Logger LOG = LoggerFactory.getLogger(AuditedRequest.class);
  private static final String NO_AUDIT_LOG = "the audit log cannot be written";

  private final PolicyEnforcer enforcer;
  private final Audit audit;
  private final CallContext context;
  private final OutboundRequest request;
  private final PolicyDecision decision;
  private final Deadline sendBy;
  private final Transmission transmission;
  private final long started = System.nanoTime();
  private final AtomicBoolean ended = new AtomicBoolean();
  private volatile boolean awaitingAudit;
  private volatile Observation observation = Observation.NOOP;

  AuditedRequest(
      PolicyEnforcer enforcer,
      Audit audit,
      CallContext context,
      OutboundRequest request,
      PolicyDecision decision,
      Deadline sendBy) {
    UrlDecision forward = decision.forward();
    this.enforcer = enforcer;
    this.audit = audit;
    this.context = context;
    this.request = request;
    this.decision = decision;
    this.sendBy = sendBy;
    this.transmission =
        new Transmission(
            request,
            decision.connection().allowedTarget(),
            forward == null ? null : forward.allowedTarget(),
            sendBy);
  }

  /**
   * @param recorded whether the decision is already on disk
   */
  Mono<Reply> send(Connections connections, ObservationRegistry observations, boolean recorded) {
    UrlDecision connection = decision.connection();
    // A client certificate is for the acquirer alone, never for Secure Proxy or the Gateway.
    String certificateOf = request.lane() == Lane.DIRECT ? context.acquirer() : null;
    Mono<Reply> reply =
        connections
            .client(connection.allowedTarget(), connection.decision().addresses(), certificateOf)
            .flatMap(transmission::over);
    if (request.isRecordedFirst() && !recorded) {
      awaitingAudit = true;
      reply = recordDecision(null, null).doOnSuccess(written -> awaitingAudit = false).then(reply);
    }
    Mono<Reply> audited =
        reply
            .timeout(timeToGiveUp(), Mono.error(TimeoutException::new))
            .onErrorMap(this::failure)
            .doOnNext(received -> end("HTTP " + received.status(), received))
            .doOnCancel(
                () -> end(transmission.abandon() ? "abandoned" : "not sent: abandoned", null));
    return observations.isNoop()
        ? audited
        : Mono.deferContextual(
            caller -> {
              observation =
                  RequestObservations.start(
                      observations, caller, context.acquirer(), decision.destination());
              return audited;
            });
  }

  /**
   * A request that has left by {@code sendBy} has until the conversation's deadline for its reply.
   */
  private Mono<Long> timeToGiveUp() {
    return Mono.delay(sendBy.remaining())
        .flatMap(
            tick ->
                transmission.abandon()
                    ? Mono.delay(context.deadline().remaining())
                    : Mono.just(tick));
  }

  /** Queues the records at once, and completes when they are on disk. */
  private Mono<Void> recordDecision(@Nullable String address, @Nullable String result) {
    return Mono.when(
        decision.records(context.merchant(), context.paymentId(), address, result).stream()
            .map(audit::record)
            .toList());
  }

  private CallFailure failure(Throwable error) {
    boolean left = transmission.abandon();
    UrlDecision connection = decision.connection();
    if (awaitingAudit) {
      end("not sent: " + NO_AUDIT_LOG, null);
      return new CallFailure(FailureKind.HELD_BACK, NO_AUDIT_LOG);
    }
    if (!left && Throwables.getRootCause(error) instanceof CheckedResolver.AddressRefused refused) {
      String reason = String.valueOf(refused.getMessage());
      enforcer.reportRefusal(
          decision.callId(),
          context.merchant(),
          context.paymentId(),
          connection.refused(reason),
          refused.address());
      end(REFUSED, null);
      return new CallFailure(FailureKind.REFUSED, reason);
    }
    NetworkFailure cause = NetworkFailure.of(error);
    String description =
        (cause == NetworkFailure.BROKEN && !left ? NetworkFailure.NO_CONNECTION : cause)
            .description();
    context
        .tag(LOG.atDebug())
        .log("A call to {} failed with {}", connection.target(), error.getClass().getName());
    end(left ? description : "not sent: " + description, null);
    return new CallFailure(
        left ? FailureKind.LOST : FailureKind.UNREACHABLE,
        connection.allowedTarget().authority() + ": " + description);
  }

  private void end(String result, @Nullable Reply reply) {
    if (ended.getAndSet(true)) {
      return;
    }
    if (request.isRecordedFirst()) {
      audit.record(new AuditEvent.Completed(decision.callId(), transmission.address(), result));
    } else if (!result.equals(REFUSED)) { // A refusal has written its own record.
      recordDecision(transmission.address(), result);
    }
    long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - started);
    UrlDecision to = decision.destination();
    String destination = to.destination();
    context.add(new Hop(to.lane(), destination, millis, result));
    context
        .tag(LOG.atDebug())
        .log("{} {}: {} in {} ms", to.lane().label(), destination, result, millis);
    RequestObservations.stop(observation, result, reply);
  }
}
