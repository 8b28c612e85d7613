package io.cardlane.payment;

import io.cardlane.model.Alert;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.Attempt.State;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Everything that a payment needs done in the background, and when. */
final class Agenda {
  private record Chore(Instant at, Consumer<Turn> rule) {}

  private static final Duration UNKNOWN_PATIENCE = Duration.ofMinutes(10);
  private static final Duration PENDING_PATIENCE = Duration.ofDays(2);
  private static final Duration REFUND_PATIENCE = Duration.ofHours(1);

  /** The Gateway retries a cancel or a settle for a day. */
  private static final Duration GATEWAY_PATIENCE = Duration.ofDays(1);

  private final Payment payment;
  private @Nullable Chore first;

  private Agenda(Payment payment) {
    this.payment = payment;
    if (payment.terms != null) {
      addCalls();
      addDeadlines();
    }
  }

  static @Nullable Instant dueAt(Payment payment) {
    Chore first = new Agenda(payment).first;
    return first == null ? null : first.at();
  }

  /** Does what is due, up to the first chore that needs a call. */
  static void run(Turn turn) {
    while (turn.exists() && turn.effect == null) {
      Chore first = new Agenda(turn.payment()).first;
      if (first == null || first.at().isAfter(turn.now)) {
        return;
      }
      first.rule().accept(turn);
    }
  }

  private void addCalls() {
    add(payment.authorization.dueAt, Authorizations::attend);
    for (Movement movement : payment.movements) {
      add(movement.attempt.dueAt, turn -> Movements.attend(turn, movement));
    }
    for (Stray stray : payment.strays) {
      add(stray.dueAt, turn -> Strays.attend(turn, stray));
    }
    add(Release.dueAt(payment), turn -> Release.proceed(turn, outcome -> {}));
    add(Verdicts.callbackDue(payment), Verdicts::sendCallback);
  }

  private void addDeadlines() {
    if (payment.authorization.is(State.PENDING) && payment.verdict == null) {
      add(
          payment.cancelsAt().plus(GATEWAY_PATIENCE),
          turn -> Verdicts.deny(turn, "expired", "It was never paid"));
    }
    addUnknown(payment.authorization, "authorisation");
    for (Movement movement : payment.movements) {
      Attempt attempt = movement.attempt;
      addUnknown(attempt, movement.kind.label());
      if (attempt.is(State.PENDING)) {
        addFlag(
            attempt.since().plus(PENDING_PATIENCE),
            Alert.UNKNOWN_TOO_LONG,
            "the acquirer has not confirmed the " + movement.kind.label());
      }
      if (movement.isDone(OperationKind.REFUND) && !movement.isOwn() && !movement.reported) {
        addFlag(
            attempt.since().plus(REFUND_PATIENCE),
            Alert.REFUND_UNREPORTED,
            "a refund of " + movement.amount + " was made, and the Gateway has not heard so");
      }
    }
    if (payment.partlyCancelled
        && !Release.isWanted(payment)
        && !new Totals(payment).settleable().isZero()
        && new Totals(payment).settled().isZero()) {
      Instant settlesBy =
          payment.authorization.since().plusSeconds(payment.terms().delays().toAutoSettle());
      addFlag(
          settlesBy.plus(GATEWAY_PATIENCE),
          Alert.HOLD_NEVER_SETTLED,
          "part was cancelled, and the rest was never settled");
    }
  }

  private void addUnknown(Attempt attempt, String what) {
    if (attempt.is(State.UNKNOWN)) {
      addFlag(
          attempt.since().plus(payment.binding().absentAfter()).plus(UNKNOWN_PATIENCE),
          Alert.UNKNOWN_TOO_LONG,
          "look-ups cannot tell what became of the " + what);
    }
  }

  private void addFlag(Instant at, Alert alert, String message) {
    // An operator who handled an alert knew nothing of trouble that fell due after it was raised.
    boolean raised =
        payment.flags.stream()
            .anyMatch(
                flag -> flag.alert() == alert && (!flag.handled() || !flag.since().isBefore(at)));
    if (!raised) {
      add(at, turn -> turn.flag(alert, message));
    }
  }

  private void add(@Nullable Instant at, Consumer<Turn> rule) {
    if (at != null && (first == null || at.isBefore(first.at()))) {
      first = new Chore(at, rule);
    }
  }
}
