package io.cardlane.review.report;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.audit.IntegrityReport;
import io.cardlane.certs.CertificateFacts;
import io.cardlane.review.Escapes;
import io.cardlane.review.Finding;
import io.cardlane.review.Lint;
import io.cardlane.review.LintResult;
import io.cardlane.review.Rule;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All that a report is made from.
 *
 * @param name the connector's
 * @param traceCollector the URL to which spans are sent; null while tracing is off
 */
public record Evidence(
    String name,
    PolicyFiles.Reading allowlist,
    List<Acquirer> acquirers,
    AuditTrail audit,
    Duration auditRetention,
    List<CertificateFacts> certificates,
    @Nullable String traceCollector,
    Instant now) {
  private static final String AUDIT_LOG = "audit log";

  /** Those of {@code allowlist check}, and what the audit log and the certificates add. */
  public LintResult findings() {
    List<Finding> found = new ArrayList<>(Lint.check(allowlist, acquirers, day(now)).list());
    if (audit.unreadable() != null) {
      found.add(Finding.about(AUDIT_LOG, Rule.AUDIT_UNREAD, audit.unreadable()));
    }
    IntegrityReport verification = audit.verification();
    if (verification != null) {
      verification
          .faults()
          .forEach(
              fault ->
                  found.add(
                      Finding.about(
                          AUDIT_LOG,
                          Rule.AUDIT_BROKEN,
                          "record "
                              + fault.sequence()
                              + " of "
                              + fault.node()
                              + ": "
                              + fault.message())));
    }
    String enforced = audit.usage().lastPolicyDigest();
    if (enforced != null && !isInForce()) {
      found.add(
          Finding.about(
              AUDIT_LOG,
              Rule.NOT_IN_FORCE,
              "the last policy on record is "
                  + enforced
                  + "; these files have changed since, or were refused"));
    }
    if (audit.refusedCalls() > 0) {
      found.add(
          Finding.about(
              AUDIT_LOG,
              Rule.REFUSED_CALLS,
              Escapes.count(audit.refusedCalls(), "call was", "calls were")
                  + " stopped; see Refused attempts"));
    }
    for (CertificateFacts facts : certificates) {
      Stream.concat(facts.errors().stream(), facts.warnings().stream())
          .forEach(
              problem ->
                  found.add(
                      Finding.about(
                          String.valueOf(facts.file()),
                          Rule.CERTIFICATE,
                          facts.use() + ": " + problem)));
    }
    return new LintResult(found);
  }

  boolean isInForce() {
    return allowlist.problems().isEmpty()
        && allowlist.policy().digest().equals(audit.usage().lastPolicyDigest());
  }

  static LocalDate day(Instant time) {
    return LocalDate.ofInstant(time, ZoneOffset.UTC);
  }
}
