package io.cardlane.payment.rules;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.AcquirerSide;
import io.cardlane.payment.state.AcquirerSide.Entry;
import io.cardlane.payment.state.AcquirerSide.Kind;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Schedule;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Books what an acquirer says of a capture, cancel or refund, from any source. */
final class OperationResults {
  /** The codes with which adapters say that a hold is gone. */
  private static final Set<String> HOLD_GONE = Set.of("expired", "cancelled");

  private OperationResults() {}

  /** The outcome, or Unknown if it cannot be booked as this operation's. */
  static Outcome believed(Change change, OperationRecord operation, Outcome outcome) {
    if (operation.kind() == OperationKind.CANCEL) {
      return outcome;
    }
    return Ownership.believeOperation(change, operation, Findings.inOurCurrency(change, outcome));
  }

  /** Takes a finding. A success is always booked; anything else only while it is news. */
  static void take(Change change, OperationRecord operation, Outcome finding) {
    Attempt attempt = operation.attempt();
    if (finding instanceof Outcome.Approved approved) {
      if (attempt.is(CallState.APPROVED)) {
        takeSecondSuccess(change, operation, approved);
      } else {
        approve(change, operation, approved, !attempt.isOpen());
      }
    } else if (finding instanceof Outcome.Declined declined && !attempt.isDecided()) {
      decline(change, operation, declined);
    } else if (finding instanceof Outcome.Pending pending && !attempt.isDecided()) {
      attempt.keepPending(pending.receipt(), change.moment());
    }
  }

  /** As {@link #take}, for a result that may show what somebody else did in the portal. */
  static void takeFound(Change change, OperationRecord operation, Outcome finding) {
    boolean wasApproved = operation.is(CallState.APPROVED);
    take(change, operation, finding);
    if (wasApproved || !operation.is(CallState.APPROVED)) {
      return;
    }
    if (operation.kind() == OperationKind.CAPTURE) {
      change.payment().totalsCheck().require(change.moment());
    }
    watchForTwin(change, operation);
  }

  /**
   * If what approved it was somebody else's equal refund, ours may have landed too, or still may.
   */
  static void watchForTwin(Change change, OperationRecord operation) {
    if (operation.kind() == OperationKind.REFUND
        && operation.is(CallState.APPROVED)
        && !change.payment().binding().idempotentOperations()) {
      operation.watch(Schedule.begin(change.moment()));
    }
  }

  /** The acquirer withdraws a success, which leaves its side of the books. */
  static void takeBack(Change change, OperationRecord operation, Outcome.Declined failure) {
    operation.attempt().takeBack(failure, change.moment());
    change.payment().acquirer().remove(entry -> operation.reference().equals(entry.reference()));
  }

  static void provedAbsent(Change change, OperationRecord operation, boolean byOperator) {
    operation.attempt().markAbsent(byOperator, change.moment());
    operation.seenAbsent(change.now());
    // A cancel that lands late finds nothing that a second one would not.
    if (operation.kind() != OperationKind.CANCEL) {
      operation.watch(Schedule.begin(change.moment()));
    }
    change.log(
        "recover", "absent", "the " + operation.kind().label() + " never reached the acquirer");
  }

  /** Slows Cardlane's own tries down while they fail. */
  static void postponeIfOwn(Change change, OperationRecord operation) {
    if (operation.isOwn()) {
      Schedule retry = change.payment().undoRetry();
      change
          .payment()
          .retryUndo(
              retry == null ? Schedule.begin(change.moment()) : retry.postponed(change.moment()));
    }
  }

  /** Books a capture or refund that Cardlane did not ask for, unless the books already have it. */
  static void bookUnasked(Change change, OperationKind kind, Money amount, String id) {
    AcquirerSide acquirer = change.payment().acquirer();
    if (acquirer.first(entryKind(kind), old -> id.equals(old.id())).isEmpty()) {
      acquirer.makeRoomFor(entryKind(kind), amount);
      bookShown(change, kind, amount, id);
    }
  }

  /** Books a capture or refund that the acquirer's totals have beyond the books. */
  static void bookShown(Change change, OperationKind kind, Money amount, @Nullable String id) {
    change.log("books", kind.label(), amount + " that Cardlane did not ask for");
    add(change.payment(), new Entry(entryKind(kind), amount, id, null));
  }

  /** Approves an operation that the acquirer's totals have beyond the books. */
  static void approveShown(Change change, OperationRecord operation, Receipt receipt) {
    approve(change, operation, new Outcome.Approved(receipt), false);
  }

  /** Whether the hold takes one capture, and the books have it. */
  static boolean hasItsOneCapture(Change change, OperationKind kind) {
    return kind == OperationKind.CAPTURE
        && !change.payment().binding().multipleCaptures()
        && change.amounts().captured() > 0;
  }

  /**
   * @param givenUp totals may have been read since it was sent, and have shown it with no name
   */
  private static void approve(
      Change change, OperationRecord operation, Outcome.Approved approved, boolean givenUp) {
    Payment payment = change.payment();
    operation.attempt().approve(approved.receipt(), change.moment());
    payment
        .authorization()
        .addToReceipt(new Receipt(null, null, null, operation.attempt().receipt().notes()));
    if (operation.isOwn()) {
      payment.retryUndo(null);
    }
    if (operation.kind() == OperationKind.CANCEL) {
      payment.acquirer().releaseRest(operation.reference());
      AuthorizationResults.withdrawn(change, "cancelled", "Cancelled before it was paid");
    } else if (!hasItsOneCapture(change, operation.kind())) {
      book(change, operation, statedAmount(change, operation, approved), givenUp);
    }
  }

  private static void book(
      Change change, OperationRecord operation, Money amount, boolean givenUp) {
    Payment payment = change.payment();
    AcquirerSide acquirer = payment.acquirer();
    Kind kind = entryKind(operation.kind());
    String id = Ownership.idOf(payment, operation.attempt().receipt());
    Optional<Entry> same =
        acquirer.first(kind, old -> id != null && id.equals(old.id()) && old.reference() == null);
    if (same.isPresent()) {
      acquirer.shrink(same.get(), same.get().amount().minorUnits());
    } else if (givenUp) {
      acquirer.makeRoomFor(kind, amount);
      payment.totalsCheck().request(change.moment());
    }
    add(payment, new Entry(kind, amount, id, operation.reference()));
  }

  private static Money statedAmount(
      Change change, OperationRecord operation, Outcome.Approved approved) {
    Money stated = approved.amount();
    // Of several captures an acquirer may state only the total.
    boolean comparable =
        operation.kind() == OperationKind.REFUND || !change.payment().binding().multipleCaptures();
    if (stated == null || !comparable || stated.equals(operation.amount())) {
      return operation.amount();
    }
    change.raise(
        Alert.AMOUNT_DIFFERS,
        "asked for a %s of %s and the acquirer made one of %s"
            .formatted(operation.kind().label(), operation.amount(), stated));
    return stated;
  }

  private static void add(Payment payment, Entry entry) {
    payment.acquirer().add(entry);
    if (entry.kind() == Kind.CAPTURED && !payment.binding().multipleCaptures()) {
      payment.acquirer().releaseRest(entry.reference());
    }
  }

  private static Kind entryKind(OperationKind kind) {
    return kind == OperationKind.CAPTURE ? Kind.CAPTURED : Kind.REFUNDED;
  }

  /** Either the same success, heard twice, or that of another send of the operation. */
  private static void takeSecondSuccess(
      Change change, OperationRecord operation, Outcome.Approved approved) {
    Payment payment = change.payment();
    OperationKind kind = operation.kind();
    // Unless it was given up or a webhook was matched to it, no other send can be behind this.
    if ((operation.watch() == null && !operation.announced())
        || kind == OperationKind.CANCEL
        || hasItsOneCapture(change, kind)) {
      return;
    }
    String id = Ownership.idOf(payment, approved.receipt());
    String booked = operation.attempt().id();
    if (id == null || booked == null || id.equals(booked)) {
      if (operation.watch() != null) {
        payment.totalsCheck().request(change.moment());
      }
    } else if (kind == OperationKind.REFUND || operation.announced()) {
      bookUnasked(change, kind, requireNonNullElse(approved.amount(), operation.amount()), id);
    } else {
      // A capture can go by one id in its reply and by another in a look-up.
      payment.totalsCheck().request(change.moment());
      change.raise(
          Alert.AMOUNT_DIFFERS,
          "the capture of " + operation.amount() + " may have been made twice");
    }
  }

  private static void decline(Change change, OperationRecord operation, Outcome.Declined declined) {
    Payment payment = change.payment();
    operation.attempt().decline(declined, change.moment());
    postponeIfOwn(change, operation);
    if (payment.authorization().isAwaited()) {
      payment.authorization().requestLookUp(change.moment());
      return;
    }
    if (operation.kind() != OperationKind.REFUND && HOLD_GONE.contains(declined.code())) {
      payment.acquirer().releaseRest(null);
    }
    // It may have been refused because somebody has already done it.
    payment.totalsCheck().require(change.moment());
  }
}
