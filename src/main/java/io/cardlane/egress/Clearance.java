package io.cardlane.egress;

import io.cardlane.audit.AuditEvent;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The allowlist's decisions on one request.
 *
 * @param forward on the acquirer's URL, when Secure Proxy is to forward the call
 */
record Clearance(String callId, Ruling connection, @Nullable Ruling forward) {
  @Nullable Ruling refusal() {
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
