package io.cardlane.payment;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.cardlane.acquirer.Charge;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.model.ShopperAction;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All that is stored of a payment. Its field names are the ledger's document format. Each {@link
 * Turn} changes a private copy, which counts only once it is saved.
 */
final class Payment {
  /** What the Create asked for. */
  record Terms(
      @Nullable String orderId,
      @Nullable String transactionId,
      PaymentMethod method,
      Money amount,
      boolean verificationOnly,
      Delays delays,
      @Nullable Secret callbackUrl,
      @Nullable Secret returnUrl) {}

  /** The final status for the Gateway. It never changes, whatever the money does afterwards. */
  record Verdict(boolean approved, @Nullable String code, @Nullable String message, Instant at) {}

  /** An alert that was raised for this payment. */
  record Flag(Alert alert, String message, Instant since, boolean handled) {}

  final String reference;
  final Instant createdAt;

  /** Null while only a cancel has come. */
  @Nullable Terms terms;

  @Nullable Binding binding;
  Attempt authorization = new Attempt();
  @Nullable ShopperAction action;

  /** What the acquirer holds or took, once it has said so. */
  @Nullable Money authorized;

  /** The money was taken with no capture of ours, as with Pix. */
  boolean paidAtOnce;

  /** A look-up or a webhook showed that the hold is gone. */
  boolean holdLapsed;

  boolean reversalSent;

  @Nullable Verdict verdict;
  boolean verdictReported;
  @Nullable Instant createOpenUntil;
  @Nullable Instant callbackAt;
  @Nullable Instant callbackUntil;

  boolean cancelled;
  boolean partlyCancelled;
  @Nullable Instant releaseFailingSince;
  @Nullable Instant releaseAt;

  /** The merchant or the operator gives the money back, so Cardlane must not. */
  boolean releaseByHand;

  List<Movement> movements = new ArrayList<>();
  List<Stray> strays = new ArrayList<>();
  List<Flag> flags = new ArrayList<>();
  List<String> seenEvents = new ArrayList<>();
  List<TimelineEntry> timeline = new ArrayList<>();

  @JsonCreator
  Payment(
      @JsonProperty("reference") String reference, @JsonProperty("createdAt") Instant createdAt) {
    this.reference = reference;
    this.createdAt = createdAt;
  }

  Terms terms() {
    return requireNonNull(terms);
  }

  Binding binding() {
    return requireNonNull(binding);
  }

  boolean isDenied() {
    return verdict != null && !verdict.approved();
  }

  /** When the Gateway stops waiting for a final status. */
  Instant cancelsAt() {
    return createdAt.plusSeconds(terms().delays().toCancel());
  }

  Optional<Movement> movement(Predicate<Movement> test) {
    return movements.stream().filter(test).findFirst();
  }

  Optional<Movement> movement(String ourReference) {
    return movement(movement -> movement.reference.equals(ourReference));
  }

  /** Whether an operation is in flight, unknown or pending. There is one at most. */
  boolean isBusy() {
    return movement(movement -> movement.attempt.isOpen()).isPresent();
  }

  boolean isFlagged(Alert alert) {
    return flags.stream().anyMatch(flag -> flag.alert() == alert);
  }

  void unflag(Alert alert) {
    flags.removeIf(flag -> flag.alert() == alert);
  }

  /** The authorisation as its adapter needs it. */
  Charge charge(Set<String> claimedIds) {
    Totals totals = new Totals(this);
    return new Charge(
        reference,
        terms().method(),
        requireNonNullElse(authorized, terms().amount()),
        authorization.sentAt(),
        authorization.receipt,
        totals.captured(),
        totals.refunded(),
        claimedIds);
  }
}
