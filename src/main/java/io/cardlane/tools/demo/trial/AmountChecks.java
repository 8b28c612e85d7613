package io.cardlane.tools.demo.trial;

import com.google.common.collect.Maps;
import io.cardlane.acquirer.Charge;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Holds each amount that was asked for against what the acquirer states. */
final class AmountChecks {
  private static final Pattern CURRENCY =
      Pattern.compile("(?i)\"currency(?:_?(?:id|code))?\"\\s*:\\s*\"([a-z]{3})\"");

  private final Examiner exam;

  /** Whether a reply, a look-up or the totals have stated an amount, by the step that moved it. */
  private final Map<String, Boolean> stated = new LinkedHashMap<>();

  AmountChecks(Examiner exam) {
    this.exam = exam;
  }

  /**
   * Checks a confirmed send by its own reply and by the totals, which must show the sale's state.
   */
  Grade ofSend(Sale sale, Dialogue sent, Money asked, String done) {
    if (!sent.step.equals("cancel") && !sale.pending) {
      stated.putIfAbsent(sent.step, false);
    }
    return ofReply(sent, sent, asked)
        .or(() -> misread(sent, asked))
        .or(() -> ofTotals(sale, sent))
        .orElseGet(() -> Grade.ok(done));
  }

  /** A failure if this reply states another amount for what was sent. */
  Optional<Grade> ofReply(Dialogue sent, Dialogue read, Money asked) {
    Money amount = read.statedAmount();
    if (amount == null || sent.step.equals("cancel")) {
      return Optional.empty();
    }
    stated.put(sent.step, true);
    return amount.equals(asked)
        ? Optional.empty()
        : Optional.of(
            Grade.failed(
                "asked for " + asked + ", and the acquirer states " + amount,
                exam.advice.onAmount(sent, read)));
  }

  boolean areAllStated() {
    return stated.getOrDefault("capture", true) && stated.getOrDefault("refund", true);
  }

  Grade summary() {
    List<String> unstated = List.copyOf(Maps.filterValues(stated, seen -> !seen).keySet());
    if (stated.isEmpty()) {
      return Grade.skipped("no money moved");
    }
    return unstated.isEmpty()
        ? Grade.ok("the acquirer stated the amounts of " + String.join(", ", stated.keySet()))
        : Grade.skipped(
            "no amount is read for "
                + String.join(", ", unstated)
                + (exam.mapping.isPresent()
                    ? "; read minorAmount or majorAmount there, or add totals"
                    : ""));
  }

  /** A mapping that sends and reads in the same wrong unit or currency agrees with itself. */
  private Optional<Grade> misread(Dialogue sent, Money asked) {
    if (exam.mapping.isEmpty()) {
      return Optional.empty();
    }
    String reply = sent.lastReply();
    String cents = "[:=]\\s*\"?" + asked.minorUnits();
    if (asked.amount().scale() > 0
        && Pattern.compile(cents + "\\.0+\\b").matcher(reply).find()
        && !Pattern.compile(cents + "(?![\\w.-])").matcher(reply).find()) {
      return Optional.of(
          Grade.failed(
              "asked for "
                  + asked
                  + ", and the reply has "
                  + asked.minorUnits()
                  + " with decimals, as major units do",
              exam.advice.onAmount(sent, sent)));
    }
    List<String> currencies =
        CURRENCY
            .matcher(reply)
            .results()
            .map(found -> found.group(1).toUpperCase(Locale.ROOT))
            .toList();
    return currencies.isEmpty() || currencies.contains(asked.currency().getCurrencyCode())
        ? Optional.empty()
        : Optional.of(
            Grade.failed(
                "asked for " + asked + ", and the reply speaks of " + currencies.get(0),
                exam.advice.onRequest(
                    sent, "send $amount.currency, or correct supports.currencies")));
  }

  private Optional<Grade> ofTotals(Sale sale, Dialogue sent) {
    if (sale.pending) {
      return Optional.empty();
    }
    Charge charge = sale.charge(Set.of());
    Dialogue read =
        exam.askUntil(
            (adapter, caller) -> adapter.totals(caller, charge),
            each ->
                each.outcome instanceof Outcome.Totals totals
                    && (agree(sale, totals) || overstate(sale, totals)));
    if (read.unasked) {
      return Optional.empty();
    }
    if (!(read.outcome instanceof Outcome.Totals totals)) {
      return failure(exam.late("the totals are " + read.describe(), exam.advice.onFailure(read)));
    }
    if (agree(sale, totals)) {
      stated.put(sent.step, true);
      return Optional.empty();
    }
    String problem =
        "the acquirer states %s held, %s captured and %s refunded, where it should be %s, %s and %s"
            .formatted(
                totals.held(),
                totals.captured(),
                totals.refunded(),
                sale.open ? sale.amount : sale.none(),
                sale.captured,
                sale.refunded);
    String hint =
        sent.step.equals("cancel") || (sale.open && !totals.captured().isZero())
            ? exam.advice.onRequest(
                sent,
                "check that this request only "
                    + (sale.open ? "places" : "releases")
                    + " a hold, and what totals reads")
            : exam.advice.onAmount(sent, read);
    return failure(
        overstate(sale, totals) ? Grade.failed(problem, hint) : exam.late(problem, hint));
  }

  /** Totals that are known to lag leave the amount unstated, and the step as it was. */
  private static Optional<Grade> failure(Grade grade) {
    return Optional.of(grade).filter(Grade::hasFailed);
  }

  /** What is held after a capture differs by acquirer, and may be released later. */
  private static boolean agree(Sale sale, Outcome.Totals totals) {
    return totals.captured().equals(sale.captured)
        && totals.refunded().equals(sale.refunded)
        && (sale.isTaken() || totals.held().equals(sale.open ? sale.amount : sale.none()));
  }

  private static boolean overstate(Sale sale, Outcome.Totals totals) {
    return totals.captured().exceeds(sale.captured)
        || totals.refunded().exceeds(sale.refunded)
        || totals.held().exceeds(sale.amount);
  }
}
