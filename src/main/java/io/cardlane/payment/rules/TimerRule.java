package io.cardlane.payment.rules;

import io.cardlane.model.Extras;
import io.cardlane.payment.state.AbandonedAttempt;
import io.cardlane.payment.state.Attempt;
import io.cardlane.payment.state.CallState;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.OperationRecord;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.Schedule;
import io.cardlane.payment.state.SpareCharge;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Everything that a payment needs done in the background, and when. */
public final class TimerRule {
  private record Job(Instant at, Function<Change, Optional<NextCall>> run) {}

  private final Payment payment;
  private @Nullable Job first;

  private TimerRule(Payment payment) {
    this.payment = payment;
    if (payment.hasTerms()) {
      addJobs();
    }
  }

  /** When any node should next look at the payment. */
  public static @Nullable Instant dueAt(Payment payment) {
    Job job = new TimerRule(payment).first;
    Instant alert = AlertRule.dueAt(payment);
    return job == null ? alert : Moment.earlier(job.at(), alert);
  }

  /** Does what is due, up to the first job that needs a call. */
  public static NextStep<Void> decide(Change change) {
    while (change.exists()) {
      Job job = new TimerRule(change.payment()).first;
      if (job == null || job.at().isAfter(change.now())) {
        break;
      }
      Optional<NextCall> call = job.run().apply(change);
      if (call.isPresent()) {
        return NextStep.call(call.get());
      }
    }
    return NextStep.none();
  }

  private void addJobs() {
    add(payment.authorization().dueAt(), TimerRule::followAuthorization);
    for (OperationRecord operation : payment.operations()) {
      add(operation.attempt().dueAt(), change -> follow(change, operation));
      Schedule watch = operation.watch();
      if (watch != null && !payment.isBusy()) {
        add(watch.dueAt(), change -> OperationSearch.watch(change, operation));
      }
    }
    for (AbandonedAttempt abandoned : payment.abandonedAttempts()) {
      add(abandoned.schedule().dueAt(), change -> AttemptSearch.watch(change, abandoned));
    }
    for (SpareCharge spare : payment.spareCharges()) {
      Schedule schedule = spare.schedule();
      add(
          schedule == null ? null : schedule.dueAt(),
          change -> SpareChargeCall.start(change, spare));
    }
    add(TotalsCall.dueAt(payment), TotalsCall::startIfDue);
    add(UndoRule.dueAt(payment), UndoRule::next);
    add(payment.callback().dueAt(), CallbackCall::start);
    if (payment.authorization().is(CallState.PENDING) && payment.gateway().verdict() == null) {
      add(payment.cancelsAt().plus(Comparison.GATEWAY_PATIENCE), TimerRule::expire);
    }
  }

  private static NextCall followAuthorization(Change change) {
    Attempt attempt = change.payment().authorization();
    expireLease(change, attempt);
    return attempt.is(CallState.UNKNOWN) && attempt.lastLookUpInconclusive()
        ? ReversalCall.start(change)
        : AuthorizationLookUp.start(change);
  }

  private static NextCall follow(Change change, OperationRecord operation) {
    Attempt attempt = operation.attempt();
    expireLease(change, attempt);
    // Only our own: the merchant may have repeated by hand what the Gateway was told had failed.
    boolean resend =
        operation.isOwn()
            && attempt.is(CallState.UNKNOWN)
            && attempt.lastLookUpInconclusive()
            && OperationCall.isSafeToRepeat(change, operation);
    return resend
        ? OperationCall.start(change, operation, Extras.NONE)
        : OperationLookUp.start(change, operation);
  }

  private static void expireLease(Change change, Attempt attempt) {
    if (attempt.is(CallState.SENDING)) {
      attempt.expireLease(change.moment());
      change.log("recover", "unknown", "the sender left no result");
    }
  }

  private static @Nullable NextCall expire(Change change) {
    Verdicts.deny(change, "expired", "It was never paid");
    return null;
  }

  private void add(@Nullable Instant at, Function<Change, @Nullable NextCall> run) {
    if (at != null && (first == null || at.isBefore(first.at()))) {
      first = new Job(at, change -> Optional.ofNullable(run.apply(change)));
    }
  }
}
