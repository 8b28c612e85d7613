package io.cardlane.review.report;

import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.audit.AuditUsage;
import io.cardlane.model.Lane;
import io.cardlane.review.Escapes;
import io.cardlane.review.Finding;
import io.cardlane.review.LintResult;
import io.cardlane.review.Rule;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Each entry with its review record and its use, lane by lane. */
final class DestinationTables {
  private final Policy policy;
  private final Set<String> inEffect;
  private final Map<String, Set<Rule>> broken = new HashMap<>();
  private final AuditTrail audit;

  record Table(String title, String meaning, List<Row> rows) {
    public boolean any() {
      return !rows.isEmpty();
    }
  }

  record Row(
      String id, String reason, String call, List<Line> notes, List<Line> review, List<Line> use) {}

  /**
   * @param tone the style's name
   */
  record Line(String text, String tone) {}

  DestinationTables(Policy policy, List<Entry> inEffect, LintResult findings, AuditTrail audit) {
    this.policy = policy;
    this.inEffect = inEffect.stream().map(Entry::id).collect(Collectors.toSet());
    this.audit = audit;
    for (Finding finding : findings.list()) {
      if (finding.entry() != null) {
        broken
            .computeIfAbsent(finding.entry(), unused -> EnumSet.noneOf(Rule.class))
            .add(finding.rule());
      }
    }
  }

  List<Table> tables() {
    return List.of(
        table(Lane.SECURE, "Secure lane", "Secure Proxy sends the card to these."),
        table(Lane.PROXY, "Proxy lane", "The connector sends card tokens to these."),
        table(Lane.DIRECT, "Direct lane", "The connector calls these with no card data."),
        table(Lane.CALLBACK, "Callback lane", "The connector reports results to these."),
        new Table(
            "Denied",
            "Refused even where an entry above allows it.",
            policy.denyEntries().stream().map(this::row).toList()));
  }

  private Table table(Lane lane, String title, String meaning) {
    return new Table(
        title,
        meaning,
        policy.allowEntries().stream()
            .filter(entry -> entry.lane() == lane)
            .map(this::row)
            .toList());
  }

  private Row row(Entry entry) {
    List<Line> notes = new ArrayList<>();
    if (!entry.allows()) {
      notes.add(
          new Line("Lane: " + entry.laneLabel() + "; methods: " + entry.methodsLabel(), "soft"));
    } else if (!entry.addresses().equals(AddressRule.PUBLIC)) {
      notes.add(
          new Line(
              "Addresses: " + entry.addresses(),
              tone(entry, Rule.METADATA_ADDRESS, Rule.PRIVATE_ADDRESS)));
    }
    if (entry.allows() && !inEffect.contains(entry.id())) {
      notes.add(new Line("Cancelled by a deny entry", "warning"));
    }
    String call =
        entry.allows() ? entry.methodsLabel() + " " + entry.url() : entry.url().toString();
    return new Row(entry.id(), entry.reason(), call, notes, review(entry), use(entry));
  }

  private List<Line> review(Entry entry) {
    Entry.Approval approval = entry.approval();
    if (approval.equals(Entry.Approval.NONE) && entry.lane() != Lane.SECURE) {
      return List.of(new Line("None", entry.allows() ? "warning" : "soft"));
    }
    String absent = entry.allows() ? "warning" : "soft";
    List<Line> lines = new ArrayList<>();
    lines.add(
        approval.owner() == null
            ? new Line("No owner", absent)
            : new Line("Owned by " + approval.owner(), ""));
    lines.add(
        approval.approvedBy() == null
            ? new Line("No approval", absent)
            : new Line("Approved by " + approval.approvedBy(), ""));
    String late = tone(entry, Rule.REVIEW_OVERDUE);
    lines.add(
        approval.reviewedOn() == null
            ? new Line("No review date", absent)
            : new Line(
                "Reviewed " + approval.reviewedOn() + (late.isEmpty() ? "" : ", overdue"), late));
    if (approval.aocExpiresOn() != null) {
      String verb = tone(entry, Rule.ATTESTATION_EXPIRED).isEmpty() ? "expires " : "expired ";
      lines.add(
          new Line(
              "Attestation " + verb + approval.aocExpiresOn(),
              tone(entry, Rule.ATTESTATION_EXPIRED, Rule.ATTESTATION_EXPIRING)));
    } else if (entry.allows() && entry.lane() == Lane.SECURE) {
      lines.add(new Line("No attestation", "warning"));
    }
    return lines;
  }

  private List<Line> use(Entry entry) {
    if (!audit.hasRecords()) {
      return List.of(new Line(audit.unreadable() == null ? "No records yet" : "Unknown", "soft"));
    }
    List<Line> lines = new ArrayList<>();
    AuditUsage.Use use = audit.usage().entries().get(entry.id());
    if (use != null) {
      lines.add(new Line(Escapes.count(use.count(), "call", "calls"), ""));
      lines.add(new Line("Last used " + Evidence.day(use.last()), ""));
    } else if (entry.allows()) {
      lines.add(new Line("Never used", "soft"));
    }
    long refused =
        audit.usage().refusals().stream()
            .filter(refusal -> entry.id().equals(refusal.entry()))
            .mapToLong(AuditUsage.Refusal::count)
            .sum();
    if (refused > 0 || !entry.allows()) {
      lines.add(
          new Line(
              Escapes.count(refused, "call", "calls") + " refused",
              refused > 0 ? "warning" : "soft"));
    }
    return lines;
  }

  private String tone(Entry entry, Rule... rules) {
    return Stream.of(rules)
        .filter(broken.getOrDefault(entry.id(), Set.of())::contains)
        .map(Rule::severity)
        .findFirst()
        .orElse("");
  }
}
