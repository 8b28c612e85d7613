package io.cardlane.payment.state;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A capture, cancel or refund that was, or is about to be, sent to the acquirer. */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public final class OperationRecord {
  /**
   * What the reference was made from.
   *
   * @param requestId the Gateway's first request for it; null if Cardlane makes it by itself
   * @param earlierRefusals how many tries in a row were refused before this one
   */
  public record Origin(@Nullable String requestId, int tryNumber, int earlierRefusals) {}

  private final String reference;
  private final OperationKind kind;
  private final Money amount;
  private final Origin origin;
  private Attempt attempt = new Attempt();

  /** The Gateway's latest request for it, and until when that request may be open. */
  private @Nullable String requestId;

  private @Nullable Instant awaitedUntil;

  /** The open request that was given the acquirer's refusal. */
  @JsonInclude(JsonInclude.Include.NON_NULL) // Zero has a meaning, and must be stored too.
  private @Nullable Long refusalReportedBy;

  /** A webhook has told of its success. */
  private boolean announced;

  /** The search for a send that was proved absent, in case it lands after all. */
  private @Nullable Schedule watch;

  private @Nullable Instant seenAbsentAt;

  @JsonCreator
  public OperationRecord(
      @JsonProperty("reference") String reference,
      @JsonProperty("kind") OperationKind kind,
      @JsonProperty("amount") Money amount,
      @JsonProperty("origin") Origin origin) {
    this.reference = reference;
    this.kind = kind;
    this.amount = amount;
    this.origin = origin;
  }

  public String reference() {
    return reference;
  }

  public OperationKind kind() {
    return kind;
  }

  public Money amount() {
    return amount;
  }

  public Origin origin() {
    return origin;
  }

  public Attempt attempt() {
    return attempt;
  }

  public boolean is(CallState state) {
    return attempt.is(state);
  }

  /** Whether Cardlane makes it by itself, to undo what nobody was promised. */
  public boolean isOwn() {
    return origin.requestId() == null;
  }

  public boolean isLike(OperationKind otherKind, Money otherAmount) {
    return kind == otherKind && amount.equals(otherAmount);
  }

  /** Whether the acquirer refused it, or took it back. */
  public boolean hasFailed() {
    return is(CallState.DECLINED) || is(CallState.TAKEN_BACK);
  }

  public boolean isRefusedAgain() {
    return is(CallState.DECLINED) && origin.earlierRefusals() > 0;
  }

  public @Nullable String requestId() {
    return requestId;
  }

  public boolean isAwaitedByAnother(String otherThan, Instant now) {
    return !otherThan.equals(requestId) && awaitedUntil != null && awaitedUntil.isAfter(now);
  }

  /**
   * Gives it to a request.
   *
   * @param until null once that request has its answer
   */
  public void assignTo(String request, @Nullable Instant until) {
    awaitedUntil = until == null ? null : Moment.later(until, awaitedUntil);
    requestId = request;
  }

  public boolean refusalReported() {
    return refusalReportedBy != null;
  }

  public void reportRefusal(long request) {
    refusalReportedBy = requireNonNullElse(refusalReportedBy, request);
  }

  /** That request's answer was never written. */
  public void retractRefusal(long request) {
    if (Objects.equals(refusalReportedBy, request)) {
      refusalReportedBy = null;
    }
  }

  public boolean announced() {
    return announced;
  }

  public void markAnnounced() {
    announced = true;
  }

  public @Nullable Schedule watch() {
    return watch;
  }

  public void watch(@Nullable Schedule schedule) {
    watch = schedule;
  }

  public void seenAbsent(Instant now) {
    seenAbsentAt = now;
  }

  /** Whether an empty look-up has ended in this very instant. */
  public boolean wasJustSeenAbsent(Instant now) {
    return now.equals(seenAbsentAt);
  }
}
