package io.cardlane.egress;

import io.cardlane.allowlist.Policy;
import io.cardlane.audit.AuditEvent;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The allowlist's decisions on one request.
 *
 * @param connection on the URL that is dialled
 * @param forward on the acquirer's URL, when Secure Proxy is to forward the call
 */
record PolicyDecision(String callId, UrlDecision connection, @Nullable UrlDecision forward) {
  boolean isUnder(Policy policy) {
    return connection.decision().policyDigest().equals(policy.digest());
  }

  /** The decision on where the request ends up. */
  UrlDecision destination() {
    return forward == null ? connection : forward;
  }

  @Nullable UrlDecision refusal() {
    if (!connection.allowed()) {
      return connection;
    }
    return forward != null && !forward.allowed() ? forward : null;
  }

  List<AuditEvent.Call> records(
      String merchant,
      @Nullable String paymentId,
      @Nullable String address,
      @Nullable String result) {
    AuditEvent.Call own = connection.record(callId, merchant, paymentId, address, result);
    return forward == null
        ? List.of(own)
        : List.of(own, forward.record(callId, merchant, paymentId, null, result));
  }
}
