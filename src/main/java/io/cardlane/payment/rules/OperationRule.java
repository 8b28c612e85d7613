package io.cardlane.payment.rules;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Confirmation;
import io.cardlane.payment.state.Delivery;
import io.cardlane.payment.state.GatewaySide;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.References;
import org.jspecify.annotations.Nullable;

/** What a settlement and a refund share: the stored answers, and getting one operation made. */
abstract class OperationRule implements RequestRule<OperationAnswer> {
  private static final int OPERATION_LIMIT = 500;

  static final OperationAnswer IN_PROGRESS =
      new OperationAnswer.Failed(
          "operation-in-progress", "Another operation on this payment has not yet ended");

  final OperationRequest request;
  private final OperationKind kind;
  private final OperationAnswer unconfirmed;

  OperationRule(OperationRequest request) {
    this.request = request;
    this.kind = request.kind();
    this.unconfirmed =
        new OperationAnswer.Failed(
            "awaiting-acquirer", "The acquirer has not yet confirmed the " + kind.label());
  }

  /** Decides on a request that repeats no success by its id. */
  abstract NextStep<OperationAnswer> decideNew(
      Change change, RequestProgress progress, Money asked);

  @Override
  public NextStep<OperationAnswer> decide(Change change, RequestProgress progress) {
    if (!change.wasCreated()) {
      String message = "This connector has no such payment";
      change.announce(
          Alert.UNKNOWN_HOLD,
          "a " + kind.label() + " came for a payment that is not in the ledger");
      return NextStep.answer(
          kind == OperationKind.REFUND
              ? new OperationAnswer.Manual(message)
              : new OperationAnswer.Failed("unknown-payment", message));
    }
    Payment payment = change.payment();
    Money asked = RefusedException.unlessMoney(requireNonNull(request.value()), payment.terms());
    // An operator has dealt with its late failure, so asking for it again starts afresh.
    payment
        .gateway()
        .confirmation(
            kind, told -> told.asked().equals(asked) && isBehind(payment, told, CallState.DECLINED))
        .ifPresent(payment.gateway()::remove);
    return payment
        .gateway()
        .confirmation(kind, told -> told.requestId().equals(request.requestId()))
        .map(told -> repeat(change, progress, told))
        .orElseGet(() -> decideNew(change, progress, asked));
  }

  @Override
  public OperationAnswer withoutLedger(@Nullable Payment stored) {
    return OperationAnswer.Failed.NO_LEDGER;
  }

  @Override
  public boolean needsClosing(OperationAnswer decided, boolean written) {
    return decided instanceof OperationAnswer.Done || !written;
  }

  @Override
  public void close(Change change, long number, @Nullable OperationAnswer written) {
    Payment payment = change.payment();
    payment.gateway().endAnswer(number, written instanceof OperationAnswer.Done);
    String code = written instanceof OperationAnswer.Failed failed ? failed.code() : null;
    payment.operations().stream()
        .filter(operation -> code == null || !code.equals(operation.attempt().code()))
        .forEach(operation -> operation.retractRefusal(number));
  }

  /** Gives a stored answer again, unless the acquirer has since taken it back. */
  NextStep<OperationAnswer> repeat(Change change, RequestProgress progress, Confirmation told) {
    Payment payment = change.payment();
    if (isBehind(payment, told, CallState.TAKEN_BACK)
        || isBehind(payment, told, CallState.DECLINED)
        || (kind == OperationKind.CAPTURE
            && change.amounts().settled() > change.amounts().captured())) {
      return takenBack();
    }
    return tell(change, progress, told);
  }

  /**
   * Adds a success to the Gateway's side, and answers with it.
   *
   * @param operation null if it needed no call
   * @param otherId the acquirer's name for money that moved with no call of ours
   */
  NextStep<OperationAnswer> confirm(
      Change change,
      RequestProgress progress,
      Money asked,
      long done,
      @Nullable OperationRecord operation,
      @Nullable String otherId) {
    Money amount = change.money(Math.min(done, asked.minorUnits()));
    if (!amount.equals(asked)) {
      change.raise(
          Alert.AMOUNT_DIFFERS,
          "the Gateway asked for a %s of %s and was told of %s, which is all that the acquirer states"
              .formatted(kind.label(), asked, amount));
    }
    String id;
    if (operation == null) {
      change.log(kind.label(), "approved", amount + " had already moved, so no call was needed");
      id =
          otherId != null
              ? otherId
              : References.ofOperation(change.key(), kind, "answer " + request.requestId(), 1);
    } else {
      operation.assignTo(request.requestId(), null);
      id = requireNonNullElse(operation.attempt().id(), operation.reference());
    }
    String reference = operation == null ? null : operation.reference();
    Confirmation told =
        new Confirmation(request.requestId(), kind, asked, amount, id, reference, new Delivery());
    change.payment().gateway().add(told);
    return tell(change, progress, told);
  }

  /**
   * The operation that this request is about, if there is one already. The Gateway's requestId can
   * change between retries, so an equal operation whose success nobody has heard counts too.
   */
  @Nullable OperationRecord find(Payment payment, Money amount) {
    OperationRecord best = null;
    for (OperationRecord each : payment.operations()) {
      boolean candidate =
          each.kind() == kind
              && !each.isOwn()
              && (each.amount().equals(amount) || rank(each) == 0)
              && !(kind == OperationKind.CAPTURE && each.is(CallState.APPROVED))
              && (each.is(CallState.TAKEN_BACK)
                  || payment.gateway().confirmationOf(each).isEmpty());
      if (candidate && (best == null || rank(each) <= rank(best))) {
        best = each;
      }
    }
    return best;
  }

  /**
   * Waits for what is open, and for the acquirer's totals; null if there is nothing to wait for.
   */
  @Nullable NextStep<OperationAnswer> await(
      Change change, RequestProgress progress, @Nullable OperationRecord operation) {
    Payment payment = change.payment();
    if (operation != null && operation.isAwaitedByAnother(request.requestId(), change.now())) {
      return progress.waitOr(IN_PROGRESS);
    }
    if (operation != null && operation.attempt().isOpen()) {
      return progress.outOfTime()
          ? NextStep.answer(unconfirmed)
          : follow(change, progress, operation);
    }
    if (payment.isBusy()) {
      payment.operations().forEach(other -> other.attempt().hurry(change.moment()));
      return progress.waitOr(IN_PROGRESS);
    }
    if (operation != null && operation.is(CallState.DECLINED) && isNews(progress, operation)) {
      operation.reportRefusal(progress.number());
      return fail(operation);
    }
    if (TotalsCall.isAwaited(payment)) {
      return progress.outOfTime()
          ? NextStep.answer(unconfirmed)
          : NextStep.call(TotalsCall.startIfDue(change));
    }
    return null;
  }

  /** Sends the operation that was found, or a new one. Call it only after {@link #await}. */
  NextStep<OperationAnswer> send(
      Change change, RequestProgress progress, @Nullable OperationRecord found, Money amount) {
    if (found != null && found.is(CallState.TAKEN_BACK)) {
      return takenBack();
    }
    OperationRecord unsent = found != null && found.is(CallState.UNSENT) ? found : null;
    if (unsent != null && wasSent(progress, unsent)) {
      return fail(unsent);
    }
    if (progress.outOfTime()) {
      return NextStep.answer(IN_PROGRESS);
    }
    if (kind == OperationKind.REFUND && RefundGap.isRunning(change)) {
      return NextStep.none();
    }
    if (unsent == null && change.payment().operations().size() >= OPERATION_LIMIT) {
      return tooMany();
    }
    OperationRecord operation =
        unsent == null ? OperationCall.add(change, kind, amount, request.requestId()) : unsent;
    operation.assignTo(request.requestId(), progress.deadline());
    if (!OperationSearch.isNeededBefore(change, operation)) {
      return NextStep.call(OperationCall.start(change, operation, request.extras()));
    }
    if (progress.outcomes(OperationSearch.class, search -> true).stream()
        .allMatch(Outcome.Absent.class::isInstance)) {
      return NextStep.call(OperationSearch.before(change, operation));
    }
    operation.assignTo(request.requestId(), null);
    return NextStep.answer(unconfirmed);
  }

  static boolean hasTooManyAnswers(Payment payment) {
    GatewaySide gateway = payment.gateway();
    return gateway.confirmations().size() + gateway.partialCancels().size() >= OPERATION_LIMIT;
  }

  static NextStep<OperationAnswer> tooMany() {
    return failure(
        "too-many-operations", "A payment takes " + OPERATION_LIMIT + " operations at most");
  }

  static NextStep<OperationAnswer> failure(String code, String message) {
    return NextStep.answer(new OperationAnswer.Failed(code, message));
  }

  static boolean isBehind(Payment payment, Confirmation told, CallState state) {
    return payment.has(each -> each.reference().equals(told.operation()) && each.is(state));
  }

  private NextStep<OperationAnswer> follow(
      Change change, RequestProgress progress, OperationRecord operation) {
    operation.assignTo(request.requestId(), progress.deadline());
    if (operation.is(CallState.UNKNOWN)
        && !wasSent(progress, operation)
        && OperationCall.isSafeToRepeat(change, operation)) {
      return NextStep.call(OperationCall.start(change, operation, request.extras()));
    }
    operation.attempt().hurry(change.moment());
    return NextStep.none();
  }

  private NextStep<OperationAnswer> tell(
      Change change, RequestProgress progress, Confirmation told) {
    told.delivery().begin(progress.number(), progress.closedBy(change));
    // Only a Gateway that has the approval settles or refunds.
    Verdicts.reported(change.payment(), GatewaySide.FOR_CERTAIN);
    String message = kind == OperationKind.CAPTURE ? "Settled" : "Refunded";
    return NextStep.answer(
        new OperationAnswer.Done(told.id(), told.amount().amount(), null, message));
  }

  private NextStep<OperationAnswer> fail(OperationRecord operation) {
    operation.assignTo(request.requestId(), null);
    Attempt attempt = operation.attempt();
    return failure(requireNonNull(attempt.code()), requireNonNull(attempt.message()));
  }

  NextStep<OperationAnswer> takenBack() {
    return failure(
        "late-failure",
        "The acquirer took this "
            + kind.label()
            + " back and may retry it; an operator must decide");
  }

  /** A refusal reaches the Gateway once before anything is sent again. */
  private static boolean isNews(RequestProgress progress, OperationRecord refused) {
    return !refused.refusalReported()
        || wasSent(progress, refused)
        || refused.attempt().since().isAfter(progress.arrivedAt());
  }

  private static boolean wasSent(RequestProgress progress, OperationRecord operation) {
    return !progress
        .outcomes(
            OperationCall.class, call -> call.operation().reference().equals(operation.reference()))
        .isEmpty();
  }

  /** The lower, the more it matters to this request. */
  private int rank(OperationRecord operation) {
    boolean mine = request.requestId().equals(operation.requestId());
    return switch (operation.attempt().state()) {
      case APPROVED, SENDING, UNKNOWN, PENDING -> mine ? 0 : 1;
      case TAKEN_BACK -> 2;
      case UNSENT -> operation.watch() == null ? 5 : 3;
      case DECLINED -> operation.refusalReported() ? 6 : 4;
    };
  }
}
