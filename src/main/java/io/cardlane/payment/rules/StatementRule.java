package io.cardlane.payment.rules;

import io.cardlane.acquirer.StatementLayout.RowType;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.AcquirerSide;
import io.cardlane.payment.state.AcquirerSide.Entry;
import io.cardlane.payment.state.AcquirerSide.Kind;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Payment;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Holds a payment against the rows that one statement has of a charge. Each row is first matched to
 * an entry, so a statement that is read again books nothing. What it lacks proves nothing.
 */
public final class StatementRule {
  private final Change change;
  private final Payment payment;
  private final List<StatementRow> rows;
  private boolean changed;
  private long unbooked;

  private StatementRule(Change change, List<StatementRow> rows) {
    this.change = change;
    this.payment = change.payment();
    this.rows = rows;
  }

  /** Whether a statement that uses this id means the payment's own charge. */
  public static boolean isNamedBy(Payment payment, String id) {
    Receipt receipt = payment.authorization().receipt();
    return id.equals(receipt.id())
        || id.equals(payment.reference())
        || receipt.notes().containsValue(id);
  }

  /**
   * @param id what the statement calls the charge, which may be a second one under our reference
   */
  public static CheckResult take(Change change, String id, List<StatementRow> rows) {
    Payment payment = change.payment();
    if (!ReconcileRule.isQuiet(payment) || payment.spareCharge(id).isPresent()) {
      return CheckResult.NOT_COMPARED;
    }
    StatementRule rule = new StatementRule(change, rows);
    rule.compare(id);
    return new CheckResult(true, rule.changed, rule.unbooked);
  }

  private void compare(String id) {
    for (StatementRow row : rows) {
      if (!row.amount().currency().equals(payment.terms().amount().currency())) {
        cannotBook("speaks of " + row.amount() + " on a payment of " + payment.terms().amount(), 0);
        return;
      }
    }
    long captured = sum(RowType.CAPTURE) - sum(RowType.RELEASE);
    if (!isNamedBy(payment, id) || !TotalsCall.hasMoney(payment)) {
      cannotBook(
          "has a charge, " + id + ", that the ledger does not have for this payment",
          captured - sum(RowType.REFUND) - sum(RowType.CHARGEBACK));
      return;
    }
    if (captured > 0) {
      compareCaptured(captured);
    }
    compare(Kind.REFUNDED, RowType.REFUND, RowType.REFUND_REVERSAL);
    compare(Kind.CHARGED_BACK, RowType.CHARGEBACK, RowType.CHARGEBACK_REVERSAL);
  }

  /** A capture that the books have is never resized: Cardlane might then refund the excess. */
  private void compareCaptured(long stated) {
    Amounts amounts = change.amounts();
    long more = stated - amounts.captured();
    boolean inParts = payment.binding().multipleCaptures();
    if (more == 0 || (inParts && more < 0)) {
      return;
    }
    if (stated > amounts.authorized() || (!inParts && amounts.captured() > 0)) {
      cannotBook(
          "has %s captured where the ledger has %s"
              .formatted(change.money(stated), change.money(amounts.captured())),
          more);
    } else {
      note("capture", change.money(more));
      TotalsCall.bookMore(change, OperationKind.CAPTURE, more, null);
    }
  }

  private void compare(Kind kind, RowType type, RowType reversal) {
    List<StatementRow> standing = new ArrayList<>(rowsOf(type));
    for (StatementRow undone : rowsOf(reversal)) {
      takeFrom(standing, row -> isSame(row, undone));
    }
    List<Entry> free = new ArrayList<>(payment.acquirer().entries());
    free.removeIf(entry -> entry.kind() != kind);
    List<StatementRow> left = withoutRepeats(standing);
    left.removeIf(row -> matchById(free, row));
    left.removeIf(row -> matchByAmount(free, row));
    left.removeIf(row -> matchToASum(free, row));
    left.forEach(row -> book(kind, row));
    for (StatementRow undone : rowsOf(reversal)) {
      // Whether the acquirer has tried it again since is more than a statement can say.
      takeFrom(free, entry -> isSame(new StatementRow(type, entry.amount(), entry.id()), undone))
          .ifPresent(
              entry ->
                  cannotBook(
                      "says that the " + word(kind) + " of " + entry.amount() + " was reversed",
                      entry.amount().minorUnits()));
    }
  }

  private boolean matchById(List<Entry> free, StatementRow row) {
    Entry same =
        takeFrom(free, entry -> row.id() != null && row.id().equals(entry.id())).orElse(null);
    if (same != null && !same.amount().equals(row.amount())) {
      cannotBook(
          "has %s for %s %s where the ledger has %s"
              .formatted(row.amount(), word(same.kind()), row.id(), same.amount()),
          same.amount().minorUnits() - row.amount().minorUnits());
    }
    return same != null;
  }

  private boolean matchByAmount(List<Entry> free, StatementRow row) {
    Entry equal =
        takeFrom(
                free,
                entry ->
                    entry.amount().equals(row.amount()) && (row.id() == null || !hasOwnId(entry)))
            .orElse(null);
    if (equal != null && equal.isUnidentified() && row.id() != null) {
      split(equal, row);
    }
    return equal != null;
  }

  /** Totals show several movements as one, which a statement never does. */
  private boolean matchToASum(List<Entry> free, StatementRow row) {
    Entry sum =
        takeFrom(
                free,
                entry ->
                    entry.isUnidentified()
                        && entry.amount().exceeds(row.amount())
                        && mayBeASum(entry))
            .orElse(null);
    if (sum != null) {
      split(sum, row);
      free.add(new Entry(sum.kind(), sum.amount().minus(row.amount()), null, null));
    }
    return sum != null;
  }

  /** Entries with no id look alike, so the single movements among equal ones are counted. */
  private boolean mayBeASum(Entry entry) {
    int equal = Collections.frequency(payment.acquirer().entries(), entry);
    return !payment.hasEvent(single(entry.kind(), entry.amount(), equal));
  }

  /** Gives the row an entry of its own, so that no other row is taken for the same money. */
  private void split(Entry entry, StatementRow row) {
    AcquirerSide acquirer = payment.acquirer();
    acquirer.shrink(entry, row.amount().minorUnits());
    acquirer.add(new Entry(entry.kind(), row.amount(), row.id(), null));
    remember(entry.kind(), row);
  }

  private void book(Kind kind, StatementRow row) {
    Amounts amounts = change.amounts();
    Money amount = row.amount();
    if (kind == Kind.REFUNDED && hasFailedSince(row)) {
      return;
    }
    if (amount.minorUnits() > amounts.captured() - payment.acquirer().total(kind)) {
      cannotBook(
          "has a " + word(kind) + " of " + amount + ", which is more than was captured and kept",
          -amount.minorUnits());
      return;
    }
    note(word(kind), amount);
    remember(kind, row);
    if (kind == Kind.REFUNDED) {
      TotalsCall.bookMore(change, OperationKind.REFUND, amount.minorUnits(), row.id());
    } else {
      TotalsCall.bookChargeback(change, amount, row.id());
    }
  }

  /** A statement can be older than the news that its refund failed. */
  private boolean hasFailedSince(StatementRow row) {
    return payment.has(
        each ->
            each.isLike(OperationKind.REFUND, row.amount())
                && (row.id() == null
                    ? each.is(CallState.TAKEN_BACK)
                    : row.id().equals(each.attempt().id())));
  }

  private void remember(Kind kind, StatementRow row) {
    if (row.id() == null) {
      int number = 1;
      while (!payment.addEvent(single(kind, row.amount(), number))) {
        number++;
      }
    }
    changed = true;
  }

  private void note(String what, Money amount) {
    change.log("reconcile", "statement", "a " + what + " of " + amount);
    changed = true;
  }

  /** Alerts, and has the acquirer asked where it can be. */
  private void cannotBook(String finding, long moreKept) {
    unbooked += moreKept;
    if (ReconcileRule.alertOnce(change, "a statement " + finding)) {
      WebhookRule.takeHint(change);
      changed = true;
    }
  }

  private long sum(RowType type) {
    return withoutRepeats(rowsOf(type)).stream().mapToLong(row -> row.amount().minorUnits()).sum();
  }

  private List<StatementRow> rowsOf(RowType type) {
    return rows.stream().filter(row -> row.type() == type).toList();
  }

  /** Exports that overlap repeat rows, which only an id can show. */
  private static List<StatementRow> withoutRepeats(List<StatementRow> rows) {
    List<StatementRow> distinct = new ArrayList<>();
    for (StatementRow row : rows) {
      if (row.id() == null || !distinct.contains(row)) {
        distinct.add(row);
      }
    }
    return distinct;
  }

  private static boolean isSame(StatementRow row, StatementRow reversal) {
    return row.amount().equals(reversal.amount())
        && (row.id() == null || reversal.id() == null || row.id().equals(reversal.id()));
  }

  /** Where an acquirer gives an operation no id, our reference stands in. */
  private static boolean hasOwnId(Entry entry) {
    return entry.id() != null && !Objects.equals(entry.id(), entry.reference());
  }

  /** The event that marks an entry with no id as one movement, and no sum. */
  private static String single(Kind kind, Money amount, int number) {
    return "statement " + word(kind) + " " + amount + " " + number;
  }

  private static String word(Kind kind) {
    return kind == Kind.REFUNDED ? "refund" : "chargeback";
  }

  private static <T> Optional<T> takeFrom(List<T> list, Predicate<T> test) {
    Optional<T> found = list.stream().filter(test).findFirst();
    found.ifPresent(list::remove);
    return found;
  }
}
