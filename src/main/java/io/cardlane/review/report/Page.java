package io.cardlane.review.report;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.audit.AuditUsage;
import io.cardlane.audit.IntegrityReport;
import io.cardlane.certs.CertificateFacts;
import io.cardlane.model.Lane;
import io.cardlane.review.Coverage;
import io.cardlane.review.Escapes;
import io.cardlane.review.LintResult;
import io.cardlane.review.Overlaps;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The values that the template shows. */
final class Page {
  private static final DateTimeFormatter MINUTE =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm 'UTC'", Locale.ROOT).withZone(ZoneOffset.UTC);
  private static final int MAX_REFUSALS = 25;
  private static final int MAX_NAMES = 5;

  private final Evidence evidence;
  private final LintResult findings;
  private final AuditTrail audit;
  private final Policy policy;
  private final List<Entry> inEffect;

  record Refusal(String call, String lane, String entry, long count, LocalDate last) {}

  record Certificate(
      String use,
      String file,
      String subject,
      String issuer,
      String key,
      String expires,
      String tone) {}

  Page(Evidence evidence, LintResult findings) {
    this.evidence = evidence;
    this.findings = findings;
    this.audit = evidence.audit();
    this.policy = evidence.allowlist().policy();
    this.inEffect = new Overlaps(policy).inEffect();
  }

  Map<String, Object> values() {
    Coverage coverage = new Coverage(policy, evidence.acquirers());
    Map<String, Object> values = new HashMap<>(verdict());
    values.put("name", evidence.name());
    values.put("generated", MINUTE.format(evidence.now()));
    values.put("digest", policy.digest());
    values.put(
        "inForce",
        evidence.isInForce() ? "The audit log shows this as the policy last in force." : "");
    values.put("cardAnswer", cardAnswer());
    values.put("approvalAnswer", approvalAnswer());
    values.put("usageAnswer", usageAnswer());
    values.put("findings", FindingGroup.of(findings));
    values.put("picture", new FlowPicture(evidence.name(), inEffect, coverage).draw());
    values.put("lanes", new DestinationTables(policy, inEffect, findings, audit).tables());
    values.put("traceCollector", Stream.ofNullable(evidence.traceCollector()).toList());
    values.put("refusalSummary", refusalSummary());
    values.put("anyRefusal", !audit.usage().refusals().isEmpty());
    values.put(
        "refusals",
        audit.usage().refusals().stream().limit(MAX_REFUSALS).map(Page::refusal).toList());
    values.put("anyCertificate", !evidence.certificates().isEmpty());
    values.put("certificates", evidence.certificates().stream().map(Page::certificate).toList());
    values.put("auditEvidence", auditEvidence());
    return values;
  }

  private Map<String, String> verdict() {
    if (!findings.errors().isEmpty()) {
      return verdict(
          "error",
          "Not ready for sign-off: " + findings.tally(),
          "Mend the errors first. The connector does not start on an allowlist that has one.");
    }
    if (!findings.warnings().isEmpty()) {
      return verdict(
          "warning",
          "Needs attention: " + findings.tally(),
          "The allowlist can be enforced as written. Resolve or accept each warning before signing off.");
    }
    return verdict(
        "good",
        "No findings",
        "Every entry is needed, has an owner and an approver, and was reviewed in the last six months.");
  }

  private static Map<String, String> verdict(String tone, String verdict, String consequence) {
    return Map.of("tone", tone, "verdict", verdict, "consequence", consequence);
  }

  private String cardAnswer() {
    if (!evidence.allowlist().problems().isEmpty()) {
      return "Unknown until the files are mended: entries with mistakes are missing from this report.";
    }
    List<String> hosts =
        inEffect.stream()
            .filter(entry -> entry.lane() == Lane.SECURE)
            .map(entry -> entry.url().authority())
            .distinct()
            .toList();
    return hosts.isEmpty()
        ? "Nowhere: the secure lane allows no URL."
        : "From VTEX's Secure Proxy to " + names(hosts) + ".";
  }

  private String approvalAnswer() {
    List<String> approvers =
        policy.allowEntries().stream()
            .flatMap(entry -> Stream.ofNullable(entry.approval().approvedBy()))
            .toList();
    int all = policy.allowEntries().size();
    return approvers.isEmpty()
        ? "No approval is on record."
        : names(approvers.stream().distinct().toList())
            + (approvers.size() == all
                ? ", for every entry."
                : ", for " + share(approvers.size()) + ".");
  }

  private String share(long some) {
    return some + " of " + Escapes.count(policy.allowEntries().size(), "entry", "entries");
  }

  private String usageAnswer() {
    Instant since = audit.usage().since();
    if (since == null) {
      return noRecords();
    }
    long used =
        policy.allowEntries().stream()
            .filter(entry -> audit.usage().entries().containsKey(entry.id()))
            .count();
    return "Since %s, through %s; %s refused."
        .formatted(
            Evidence.day(since),
            share(used),
            Escapes.count(audit.refusedCalls(), "call was", "calls were"));
  }

  private String noRecords() {
    return audit.unreadable() == null
        ? "The audit log has no records yet."
        : "Unknown: the audit log could not be read.";
  }

  private String refusalSummary() {
    if (!audit.hasRecords()) {
      return noRecords();
    }
    if (audit.refusedCalls() == 0) {
      return "The audit log shows none.";
    }
    String more =
        audit.usage().refusals().size() > MAX_REFUSALS
            ? " These are the " + MAX_REFUSALS + " most frequent; 'audit list' has them all."
            : "";
    return Escapes.count(audit.refusedCalls(), "call was", "calls were")
        + " refused before anything was sent."
        + more;
  }

  private String auditEvidence() {
    IntegrityReport verification = audit.verification();
    String kept =
        "Records are kept for "
            + Escapes.count(evidence.auditRetention().toDays(), "day", "days")
            + ". ";
    if (verification == null) {
      return kept + "Their chain was not verified for this report.";
    }
    return kept
        + "The keyed chain of "
        + Escapes.count(verification.records(), "record", "records")
        + (verification.intact() ? " is intact." : " is broken; see the findings.");
  }

  private static Refusal refusal(AuditUsage.Refusal refusal) {
    String place = refusal.host().isEmpty() ? "(a malformed URL)" : refusal.host() + refusal.path();
    return new Refusal(
        refusal.method() + " " + place,
        refusal.lane().label(),
        requireNonNullElse(refusal.entry(), "No entry matched"),
        refusal.count(),
        Evidence.day(refusal.last()));
  }

  private static Certificate certificate(CertificateFacts facts) {
    String tone = !facts.errors().isEmpty() ? "error" : facts.warnings().isEmpty() ? "" : "warning";
    Instant notAfter = facts.notAfter();
    return new Certificate(
        facts.use(),
        FindingGroup.fileName(String.valueOf(facts.file())),
        facts.subject(),
        facts.issuer(),
        facts.key(),
        notAfter == null ? "Unreadable" : Evidence.day(notAfter).toString(),
        tone);
  }

  private static String names(List<String> names) {
    String listed = String.join(", ", names.subList(0, Math.min(names.size(), MAX_NAMES)));
    return names.size() > MAX_NAMES
        ? listed + " and " + (names.size() - MAX_NAMES) + " more"
        : listed;
  }
}
