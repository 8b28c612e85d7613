package io.cardlane.egress;

import static java.util.Objects.requireNonNull;

import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Decision;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.MalformedUrlException;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.Target;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Lane;
import org.jspecify.annotations.Nullable;

/**
 * The allowlist's decision on one URL.
 *
 * @param target null if the URL is refused for its spelling
 */
record UrlDecision(Lane lane, String method, @Nullable Target target, Decision decision) {
  static UrlDecision of(Policy policy, Lane lane, String method, String url) {
    try {
      Target target = Target.parse(url);
      return new UrlDecision(lane, method, target, policy.decide(lane, method, target));
    } catch (MalformedUrlException malformed) {
      return new UrlDecision(
          lane,
          method,
          null,
          refusal(policy.digest(), null, String.valueOf(malformed.getMessage())));
    }
  }

  boolean allowed() {
    return decision.allowed();
  }

  Target allowedTarget() {
    return requireNonNull(target);
  }

  /** The same URL, refused by a later check, such as the one after DNS. */
  UrlDecision refused(String reason) {
    return new UrlDecision(
        lane, method, target, refusal(decision.policyDigest(), decision.entry(), reason));
  }

  AuditEvent.Call record(
      String callId,
      String merchant,
      @Nullable String paymentId,
      @Nullable String address,
      @Nullable String result) {
    return new AuditEvent.Call(
        callId,
        merchant,
        paymentId,
        lane,
        method,
        target == null ? "" : target.authority(),
        auditedPath(),
        address,
        allowed(),
        decision.entryId(),
        decision.policyDigest(),
        result);
  }

  /** For a payment's timeline. */
  String destination() {
    return target == null
        ? method + " (malformed URL)"
        : method + " " + target.authority() + (hasSecretPath() ? "" : target.path());
  }

  private String auditedPath() {
    if (target != null && !hasSecretPath()) {
      return target.path();
    }
    Entry entry = decision.entry();
    return entry == null ? "" : entry.url().path();
  }

  /** Whoever knows one of the Gateway's URLs can use it. */
  private boolean hasSecretPath() {
    return lane == Lane.PROXY || lane == Lane.CALLBACK;
  }

  private static Decision refusal(String digest, @Nullable Entry entry, String reason) {
    return new Decision(false, entry, AddressRule.NONE, reason, digest);
  }
}
