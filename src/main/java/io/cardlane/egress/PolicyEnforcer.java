package io.cardlane.egress;

import io.cardlane.acquirer.Reply;
import io.cardlane.allowlist.Policy;
import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.model.Hop;
import io.cardlane.model.Lane;
import io.micrometer.observation.ObservationRegistry;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Every request passes here: the allowlist decides, the audit log records, and then it leaves. */
final class PolicyEnforcer {
  private final Supplier<Policy> policy;
  private final Connections connections;
  private final Audit audit;
  private final Alerts alerts;
  private final CallMetrics metrics;
  private final ObservationRegistry observations;
  private final String callIdPrefix =
      Long.toString(ThreadLocalRandom.current().nextLong(1L << 52, 1L << 56), 36) + "-";
  private final AtomicLong calls = new AtomicLong();

  PolicyEnforcer(
      Supplier<Policy> policy,
      Connections connections,
      Audit audit,
      Alerts alerts,
      CallMetrics metrics,
      ObservationRegistry observations) {
    this.policy = policy;
    this.connections = connections;
    this.audit = audit;
    this.alerts = alerts;
    this.metrics = metrics;
    this.observations = observations;
  }

  UrlDecision decidePost(Lane lane, String url) {
    return UrlDecision.of(policy.get(), lane, "POST", url);
  }

  PolicyDecision decide(OutboundRequest request) {
    Policy current = policy.get();
    String forwardTo = request.forwardTo();
    return new PolicyDecision(
        nextCallId(),
        UrlDecision.of(current, request.lane(), request.method(), request.url()),
        forwardTo == null
            ? null
            : UrlDecision.of(current, Lane.SECURE, request.method(), forwardTo));
  }

  /** Fails with a {@link CallFailure} and nothing else. */
  Mono<Reply> send(CallContext context, OutboundRequest request) {
    return Mono.defer(() -> send(context, request, context.deadline(), null));
  }

  /**
   * @param sendBy after it the request is not written
   * @param earlier a decision on this request, already on disk if it allows it. It counts only
   *     while its policy is in force, so that a reloaded allowlist stops the very next request
   */
  Mono<Reply> send(
      CallContext context,
      OutboundRequest request,
      Deadline sendBy,
      @Nullable PolicyDecision earlier) {
    PolicyDecision decision = earlier;
    boolean recorded = true;
    if (decision == null || !decision.isUnder(policy.get())) {
      closeUnused(earlier, "the allowlist changed");
      decision = decide(request);
      recorded = false;
    }
    UrlDecision refusal = decision.refusal();
    if (refusal != null) {
      reportRefusal(context.merchant(), context.paymentId(), refusal);
      context.add(new Hop(refusal.lane(), refusal.destination(), 0, AuditedRequest.REFUSED));
      return Mono.error(new CallFailure(FailureKind.REFUSED, refusal.decision().reason()));
    }
    return new AuditedRequest(this, audit, context, request, decision, sendBy)
        .send(connections, observations, recorded);
  }

  /** Tells the audit log that a request which it has on record never left. */
  void closeUnused(@Nullable PolicyDecision decision, String reason) {
    if (decision != null && decision.refusal() == null) {
      audit.record(new AuditEvent.Completed(decision.callId(), null, "not sent: " + reason));
    }
  }

  void reportRefusal(String merchant, @Nullable String paymentId, UrlDecision refusal) {
    reportRefusal(nextCallId(), merchant, paymentId, refusal, null);
  }

  void reportRefusal(
      String callId,
      String merchant,
      @Nullable String paymentId,
      UrlDecision refusal,
      @Nullable String address) {
    String reason = refusal.decision().reason();
    audit.record(refusal.record(callId, merchant, paymentId, address, "refused: " + reason));
    metrics.refused(refusal.lane());
    alerts.raise(
        refusal.lane() == Lane.CALLBACK ? Alert.CALLBACK_NOT_ALLOWED : Alert.DESTINATION_REFUSED,
        "A "
            + refusal.lane().label()
            + " call for merchant "
            + merchant
            + " was refused: "
            + reason);
  }

  private String nextCallId() {
    return callIdPrefix + Long.toString(calls.incrementAndGet(), 36);
  }
}
