package io.cardlane.payment;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A capture, cancel or refund, as stored. */
final class Movement {
  record Hold(long request, Instant until) {}

  final OperationKind kind;
  final String reference;
  final Money amount;
  Attempt attempt = new Attempt();

  /** The Gateway's request that it answers; null when Cardlane makes it to release money. */
  @Nullable String requestId;

  /** The open requests that wait for it. A hold outlives a request whose process died. */
  List<Hold> holds = new ArrayList<>();

  /** Its success was written to an open connection. */
  boolean reported;

  @JsonCreator
  Movement(
      @JsonProperty("kind") OperationKind kind,
      @JsonProperty("reference") String reference,
      @JsonProperty("amount") Money amount) {
    this.kind = kind;
    this.reference = reference;
    this.amount = amount;
  }

  boolean isOwn() {
    return requestId == null;
  }

  boolean isDone() {
    return attempt.is(Attempt.State.APPROVED);
  }

  boolean isDone(OperationKind ofKind) {
    return kind == ofKind && isDone();
  }

  boolean isLike(OperationKind otherKind, Money otherAmount) {
    return kind == otherKind && amount.equals(otherAmount);
  }

  boolean isHeld(Instant now) {
    return holds.stream().anyMatch(hold -> hold.until().isAfter(now));
  }

  /** Also true if it succeeded under a request that never recorded what became of its answer. */
  boolean mayBeReported() {
    return reported || (isDone() && !holds.isEmpty());
  }
}
