package io.cardlane.payment.rules;

import static java.util.Objects.requireNonNull;

import io.cardlane.ledger.Claim;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.payment.state.Amounts;
import io.cardlane.payment.state.Moment;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.PaymentAlert;
import io.cardlane.payment.state.References;
import io.cardlane.payment.state.TimelineEntry;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One pass of the rules over a payment. Nothing that it changes, raises or asks for counts until
 * the payment is saved.
 */
public final class Change {
  /**
   * What the ledger knows beyond this payment.
   *
   * @param restoredAt when it was last restored from a backup
   * @param owners the other payments that turned out to have ids which this one claimed
   */
  public record LedgerFacts(@Nullable Instant restoredAt, Map<Claim, PaymentKey> owners) {}

  /** An alert to announce once the payment is saved. */
  public record Announcement(Alert alert, String message) {}

  /** The Gateway retries a request for a day. */
  private static final Duration RESTORE_CAUTION = Duration.ofDays(1);

  private final PaymentKey key;
  private final Moment moment;
  private final LedgerFacts ledger;
  private final List<Announcement> announcements = new ArrayList<>();
  private @Nullable Payment payment;

  public Change(PaymentKey key, @Nullable Payment payment, Moment moment, LedgerFacts ledger) {
    this.key = key;
    this.payment = payment;
    this.moment = moment;
    this.ledger = ledger;
  }

  public PaymentKey key() {
    return key;
  }

  public boolean exists() {
    return payment != null;
  }

  /** Whether a Create has come for it. */
  boolean wasCreated() {
    return payment != null && payment.hasTerms();
  }

  public Payment payment() {
    return requireNonNull(payment);
  }

  Payment paymentOrNew() {
    if (payment == null) {
      payment = new Payment(References.ofPayment(key), now());
    }
    return payment;
  }

  Amounts amounts() {
    return new Amounts(payment());
  }

  Money money(long minorUnits) {
    return payment().terms().money(minorUnits);
  }

  public Moment moment() {
    return moment;
  }

  public Instant now() {
    return moment.now();
  }

  /** Whether the Gateway may still repeat requests that a restore has made the ledger forget. */
  boolean followsRestore() {
    Instant restored = ledger.restoredAt();
    return restored != null && now().isBefore(restored.plus(RESTORE_CAUTION));
  }

  @Nullable PaymentKey owner(Claim claim) {
    return ledger.owners().get(claim);
  }

  public List<Announcement> announcements() {
    return List.copyOf(announcements);
  }

  void log(String step, String outcome, @Nullable String detail) {
    payment().add(new TimelineEntry(now(), step, outcome, detail, List.of()));
  }

  /** Raises an alert that is not kept on the payment. */
  void announce(Alert alert, String message) {
    announcements.add(new Announcement(alert, message));
  }

  /** Raises an alert that stays on the payment until an operator has handled it. */
  void raise(Alert alert, String message) {
    Predicate<PaymentAlert> same = old -> old.is(alert) && old.condition() == null;
    List<PaymentAlert> alerts = new ArrayList<>(payment().alerts());
    if (alerts.stream().noneMatch(same.and(old -> !old.handled()))) {
      alerts.removeIf(same);
      alerts.add(open(alert, message, null));
      payment().setAlerts(alerts);
    }
  }

  /** Reports a rule that threw, or that would have broken an invariant. */
  public void raiseRuleFailure(RuntimeException failure) {
    String message = "a rule failed, and nothing that it decided was saved: " + failure;
    if (exists()) {
      raise(Alert.RULE_FAILED, message);
    } else {
      announce(Alert.RULE_FAILED, message);
    }
  }

  PaymentAlert open(Alert alert, String message, @Nullable String condition) {
    log("alert", alert.code(), message);
    announce(alert, message);
    return new PaymentAlert(alert.code(), message, now(), condition, false);
  }
}
