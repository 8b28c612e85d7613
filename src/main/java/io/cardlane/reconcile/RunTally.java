package io.cardlane.reconcile;

import io.cardlane.payment.PaymentChecks;
import io.cardlane.payment.rules.Difference;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Counts a run's results and passes its differences on, so that none piles up in memory. */
final class RunTally {
  static final String UNREADABLE = "the payment cannot be read";

  private static final int LACKING_KEPT = 50;
  private static final int REASONS_KEPT = 50;

  private final RunListener listener;
  private final Map<String, Long> reasons = new TreeMap<>();
  private final List<Difference> firstLacking = new ArrayList<>();
  private long checked;
  private long unanswered;
  private long differences;
  private long lacking;

  RunTally(RunListener listener) {
    this.listener = listener;
  }

  void add(String acquirer, PaymentChecks.Checked result) {
    switch (result.status()) {
      case CHECKED -> checked++;
      case BUSY -> notChecked("the payment is changing, or has only just changed");
      case NO_TOTALS -> notChecked(acquirer + " states no totals, so use its statement");
      case NO_ANSWER, UNCLEAR -> {
        unanswered++;
        notChecked(acquirer + " gave no totals: " + result.failure());
      }
    }
    if (result.difference() != null) {
      differences++;
      listener.found(result.difference());
    }
  }

  void notChecked(String reason) {
    boolean fits = reasons.size() < REASONS_KEPT || reasons.containsKey(reason);
    reasons.merge(fits ? reason : "other reasons", 1L, Long::sum);
  }

  void lacks(Difference charge) {
    differences++;
    if (lacking++ < LACKING_KEPT) {
      firstLacking.add(charge);
    }
    listener.found(charge);
  }

  RunSummary summary(String name, Instant now) {
    return new RunSummary(
        name,
        now,
        checked,
        reasons.values().stream().mapToLong(Long::longValue).sum(),
        unanswered,
        differences,
        lacking,
        reasons.entrySet().stream()
            .map(reason -> new RunSummary.Count(reason.getKey(), reason.getValue()))
            .toList(),
        List.copyOf(firstLacking));
  }
}
