package io.cardlane.review.report;

import io.cardlane.audit.AuditLog;
import io.cardlane.audit.AuditUsage;
import io.cardlane.audit.IntegrityReport;
import org.jspecify.annotations.Nullable;

/**
 * What the audit log contributes to a report.
 *
 * @param verification null when the chains were not checked
 * @param unreadable why the log could not be read, if so
 */
public record AuditTrail(
    AuditUsage usage, @Nullable IntegrityReport verification, @Nullable String unreadable) {
  /** Of a deployment that has never served. */
  public static final AuditTrail NONE = new AuditTrail(AuditUsage.NONE, null, null);

  /** Blocks while it reads the whole log. */
  public static AuditTrail of(AuditLog log) {
    return new AuditTrail(log.usage(), log.verify(), null);
  }

  public static AuditTrail unreadable(String reason) {
    return new AuditTrail(AuditUsage.NONE, null, reason);
  }

  boolean hasRecords() {
    return usage.since() != null;
  }

  long refusedCalls() {
    return usage.unlistedRefusals()
        + usage.refusals().stream().mapToLong(AuditUsage.Refusal::count).sum();
  }
}
