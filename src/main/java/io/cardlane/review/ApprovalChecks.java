package io.cardlane.review;

import io.cardlane.allowlist.Entry;
import io.cardlane.model.Lane;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Looks at one entry's review record. */
final class ApprovalChecks {
  private static final int REVIEW_MONTHS = 6;
  private static final int ATTESTATION_NOTICE_DAYS = 60;

  private ApprovalChecks() {}

  static void check(Entry entry, LocalDate today, Consumer<Finding> found) {
    BiConsumer<Rule, String> report =
        (rule, message) -> found.accept(Finding.on(entry, rule, message));
    List<String> missing = missingFields(entry);
    if (!missing.isEmpty()) {
      report.accept(Rule.REVIEW_INCOMPLETE, "it has no " + String.join(", ", missing));
    }
    if (!entry.allows()) {
      return;
    }
    LocalDate reviewed = entry.approval().reviewedOn();
    // A day's grace, since the reviewer's date may be ahead of this machine's.
    if (reviewed != null && reviewed.isAfter(today.plusDays(1))) {
      report.accept(
          Rule.REVIEW_INCOMPLETE,
          "reviewedOn is " + reviewed + ", in the future; write the day of the last review");
    } else if (reviewed != null && reviewed.plusMonths(REVIEW_MONTHS).isBefore(today)) {
      report.accept(
          Rule.REVIEW_OVERDUE,
          "it was last reviewed on "
              + reviewed
              + ", over six months ago; review it and update reviewedOn");
    }
    LocalDate expiry = entry.approval().aocExpiresOn();
    if (expiry == null) {
      if (entry.lane() == Lane.SECURE) {
        report.accept(
            Rule.ATTESTATION_MISSING,
            "it receives card data and has no aocExpiresOn; take the date from the acquirer's attestation");
      }
    } else if (expiry.isBefore(today)) {
      report.accept(
          Rule.ATTESTATION_EXPIRED,
          "the attestation expired on " + expiry + "; get the new one from the acquirer");
    } else if (!expiry.isAfter(today.plusDays(ATTESTATION_NOTICE_DAYS))) {
      report.accept(
          Rule.ATTESTATION_EXPIRING,
          "the attestation expires on " + expiry + "; ask the acquirer for the next one");
    }
  }

  /** A deny entry needs a reason, but nobody's approval. */
  private static List<String> missingFields(Entry entry) {
    Entry.Approval approval = entry.approval();
    List<String> missing = new ArrayList<>();
    if (entry.reason().isEmpty()) {
      missing.add("reason");
    }
    if (entry.allows() && approval.owner() == null) {
      missing.add("owner");
    }
    if (entry.allows() && approval.approvedBy() == null) {
      missing.add("approvedBy");
    }
    if (entry.allows() && approval.reviewedOn() == null) {
      missing.add("reviewedOn");
    }
    return missing;
  }
}
