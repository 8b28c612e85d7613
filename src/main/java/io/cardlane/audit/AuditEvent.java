package io.cardlane.audit;

import io.cardlane.model.Lane;
import org.jspecify.annotations.Nullable;

/** Something that the audit log records. No field holds a query string, a body or a secret. */
public sealed interface AuditEvent {
  /**
   * The allowlist's decision on one call. A call that moves money is recorded before it leaves,
   * with no result yet, and then closed by a {@link Completed} with the same id.
   *
   * @param callId shared by the proxy and secure decisions of one secure call
   * @param entry the deciding entry; null when none matched
   */
  record Call(
      String callId,
      @Nullable String merchant,
      @Nullable String paymentId,
      Lane lane,
      String method,
      String host,
      String path,
      @Nullable String address,
      boolean allowed,
      @Nullable String entry,
      String policyDigest,
      @Nullable String result)
      implements AuditEvent {}

  record Completed(String callId, @Nullable String address, String result) implements AuditEvent {}

  record PolicyChanged(String policyDigest, String result) implements AuditEvent {}

  record AuthenticationFailed(String surface, String origin) implements AuditEvent {}

  /** Failed authentications past the rate limit, counted rather than recorded one by one. */
  record FailuresSkipped(long count) implements AuditEvent {}

  record WebhookReceived(String acquirer, String merchant, String origin, String result)
      implements AuditEvent {}

  record OperatorAction(
      String operator,
      String action,
      @Nullable String merchant,
      @Nullable String paymentId,
      String detail)
      implements AuditEvent {}
}
