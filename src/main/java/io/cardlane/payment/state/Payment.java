package io.cardlane.payment.state;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyOrder;
import io.cardlane.model.Alert;
import io.cardlane.model.ShopperAction;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All that is stored of a payment. A rule changes a private copy, which counts once it is saved.
 */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
@JsonPropertyOrder("format")
public final class Payment {
  static final int FORMAT = 2;

  private static final int TIMELINE_HEAD = 20;
  private static final int TIMELINE_LIMIT = 100;
  private static final int REMEMBERED_EVENTS = 100;

  @SuppressWarnings("UnusedVariable") // It is written to the document, and read before parsing.
  private int format = FORMAT;

  private final String reference;
  private final Instant createdAt;

  /** Null while only a cancel has come. */
  private @Nullable Terms terms;

  private @Nullable Binding binding;
  private Attempt authorization = new Attempt();
  private @Nullable ShopperAction action;
  private boolean reversalSent;

  private AcquirerSide acquirer = new AcquirerSide();
  private GatewaySide gateway = new GatewaySide();

  private List<OperationRecord> operations = new ArrayList<>();
  private List<AbandonedAttempt> abandonedAttempts = new ArrayList<>();
  private List<SpareCharge> spareCharges = new ArrayList<>();
  private TotalsCheck totalsCheck = new TotalsCheck();
  private Callback callback = new Callback();

  /** Set while Cardlane's own release or refund keeps failing. */
  private @Nullable Schedule undoRetry;

  /** A person has taken over giving money back, so Cardlane must not do it too. */
  private boolean undoneByHand;

  private @Nullable ReturnOrder returnOrder;

  private List<PaymentAlert> alerts = new ArrayList<>();
  private List<String> seenEvents = new ArrayList<>();
  private List<TimelineEntry> timeline = new ArrayList<>();

  /** What a newer node stored and this one does not know. */
  @JsonIgnore @Nullable UnknownFields unknownFields;

  @JsonCreator
  public Payment(
      @JsonProperty(value = "reference", required = true) String reference,
      @JsonProperty(value = "createdAt", required = true) Instant createdAt) {
    this.reference = reference;
    this.createdAt = createdAt;
  }

  public String reference() {
    return reference;
  }

  public Instant createdAt() {
    return createdAt;
  }

  public boolean hasTerms() {
    return terms != null;
  }

  public Terms terms() {
    return requireNonNull(terms);
  }

  public void accept(Terms asked) {
    terms = asked;
  }

  /** When the Gateway stops waiting for a final status. */
  public Instant cancelsAt() {
    return createdAt.plusSeconds(terms().delays().toCancel());
  }

  public boolean isBound() {
    return binding != null;
  }

  public Binding binding() {
    return requireNonNull(binding);
  }

  public void bind(Binding account) {
    binding = account;
  }

  public Attempt authorization() {
    return authorization;
  }

  public @Nullable ShopperAction action() {
    return action;
  }

  public void askShopper(@Nullable ShopperAction next) {
    action = next;
  }

  public boolean reversalSent() {
    return reversalSent;
  }

  public void reversalSent(boolean sent) {
    reversalSent = sent;
  }

  public AcquirerSide acquirer() {
    return acquirer;
  }

  public GatewaySide gateway() {
    return gateway;
  }

  public List<OperationRecord> operations() {
    return Collections.unmodifiableList(operations);
  }

  public Optional<OperationRecord> operation(Predicate<OperationRecord> test) {
    for (OperationRecord operation : operations) {
      if (test.test(operation)) {
        return Optional.of(operation);
      }
    }
    return Optional.empty();
  }

  public Optional<OperationRecord> operation(String ourReference) {
    return operation(operation -> operation.reference().equals(ourReference));
  }

  public boolean has(Predicate<OperationRecord> test) {
    return operation(test).isPresent();
  }

  /** Whether an operation is in flight, unknown or pending. */
  public boolean isBusy() {
    return has(operation -> operation.attempt().isOpen());
  }

  public void add(OperationRecord operation) {
    operations.add(operation);
  }

  public void remove(OperationRecord operation) {
    operations.remove(operation);
  }

  public List<AbandonedAttempt> abandonedAttempts() {
    return List.copyOf(abandonedAttempts);
  }

  public Optional<AbandonedAttempt> abandonedAt(Binding account) {
    return abandonedAttempts.stream().filter(old -> old.binding().isAt(account)).findFirst();
  }

  /** Adds it, or replaces the one at its account. */
  public void put(AbandonedAttempt attempt) {
    abandonedAt(attempt.binding())
        .ifPresentOrElse(
            old -> Collections.replaceAll(abandonedAttempts, old, attempt),
            () -> abandonedAttempts.add(attempt));
  }

  public void remove(AbandonedAttempt attempt) {
    abandonedAttempts.remove(attempt);
  }

  public List<SpareCharge> spareCharges() {
    return List.copyOf(spareCharges);
  }

  public Optional<SpareCharge> spareCharge(@Nullable String id) {
    return spareCharges.stream().filter(spare -> spare.id().equals(id)).findFirst();
  }

  /** Adds it, or replaces the one with its id. */
  public void put(SpareCharge spare) {
    spareCharge(spare.id())
        .ifPresentOrElse(
            old -> Collections.replaceAll(spareCharges, old, spare), () -> spareCharges.add(spare));
  }

  public TotalsCheck totalsCheck() {
    return totalsCheck;
  }

  public Callback callback() {
    return callback;
  }

  public @Nullable Schedule undoRetry() {
    return undoRetry;
  }

  public void retryUndo(@Nullable Schedule schedule) {
    undoRetry = schedule;
  }

  public boolean undoneByHand() {
    return undoneByHand;
  }

  public void leaveUndoingToAPerson() {
    undoneByHand = true;
  }

  public ReturnOrder returnOrder() {
    return returnOrder == null ? ReturnOrder.NONE : returnOrder;
  }

  public void orderReturn(ReturnOrder order) {
    returnOrder = order;
  }

  public List<PaymentAlert> alerts() {
    return List.copyOf(alerts);
  }

  public boolean hasOpen(Alert alert) {
    return alerts.stream().anyMatch(raised -> raised.is(alert) && !raised.handled());
  }

  public void setAlerts(List<PaymentAlert> all) {
    alerts = new ArrayList<>(all);
  }

  public boolean hasEvent(String eventId) {
    return seenEvents.contains(eventId);
  }

  /** Remembers what a webhook or a reconciliation showed, and returns whether it is new. */
  public boolean addEvent(String eventId) {
    if (hasEvent(eventId)) {
      return false;
    }
    if (seenEvents.size() >= REMEMBERED_EVENTS) {
      seenEvents.remove(0);
    }
    seenEvents.add(eventId);
    return true;
  }

  public List<TimelineEntry> timeline() {
    return List.copyOf(timeline);
  }

  /** The timeline keeps its start and its end when it grows too long. */
  public void add(TimelineEntry entry) {
    if (timeline.size() >= TIMELINE_LIMIT) {
      timeline.remove(TIMELINE_HEAD);
    }
    timeline.add(entry);
  }
}
