package io.cardlane.payment;

import static java.util.Objects.requireNonNull;

import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Alert;
import io.cardlane.model.Hop;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One application of a rule: a payment and the time go in; the changed payment, at most one effect
 * and any alerts come out. Nothing happens until the payment is saved, so a rule may run again.
 */
final class Turn {
  /**
   * @param interval the first pause of every backoff
   * @param call how long a mark or lease lasts
   */
  record Timing(Duration interval, Duration call) {}

  record Raised(Alert alert, String message) {}

  private static final Duration LONGEST_PAUSE = Duration.ofHours(1);
  private static final int TIMELINE_HEAD = 20;
  private static final int TIMELINE_LIMIT = 100;

  final PaymentKey key;
  final Instant now;
  final Timing timing;
  final List<Raised> alerts = new ArrayList<>();
  @Nullable Effect effect;

  /** For a pending payment that a look-up found paid: whether a webhook had said so first. */
  @Nullable Boolean announced;

  private @Nullable Payment payment;

  Turn(PaymentKey key, @Nullable Payment payment, Instant now, Timing timing) {
    this.key = key;
    this.payment = payment;
    this.now = now;
    this.timing = timing;
  }

  boolean exists() {
    return payment != null;
  }

  Payment payment() {
    return requireNonNull(payment);
  }

  Payment openPayment() {
    if (payment == null) {
      payment = new Payment(References.next(now), now);
    }
    return payment;
  }

  Instant leaseEnd() {
    return now.plus(timing.call());
  }

  /** The time for the next try. The pause grows with the age of the trouble. */
  Instant backoff(Instant since) {
    Duration pause = Duration.between(since, now).dividedBy(2);
    return later(
        now.plus(timing.interval()),
        now.plus(pause.compareTo(LONGEST_PAUSE) < 0 ? pause : LONGEST_PAUSE));
  }

  void note(String step, String outcome, @Nullable String detail) {
    note(step, outcome, detail, List.of());
  }

  /** Adds to the timeline, which keeps its start and its end when it grows too long. */
  void note(String step, String outcome, @Nullable String detail, List<Hop> hops) {
    List<TimelineEntry> timeline = payment().timeline;
    if (timeline.size() >= TIMELINE_LIMIT) {
      timeline.remove(TIMELINE_HEAD);
    }
    timeline.add(new TimelineEntry(now, step, outcome, detail, hops));
  }

  void alert(Alert alert, String message) {
    alerts.add(new Raised(alert, message));
  }

  /** Raises an alert that stays on the payment until it is cleared or handled. */
  void flag(Alert alert, String message) {
    if (payment().flags.stream().noneMatch(flag -> flag.alert() == alert && !flag.handled())) {
      payment().unflag(alert);
      payment().flags.add(new Payment.Flag(alert, message, now, false));
      note("alert", alert.code(), message);
      alert(alert, message);
    }
  }

  static Instant later(Instant one, @Nullable Instant other) {
    return other != null && other.isAfter(one) ? other : one;
  }
}
