package io.cardlane.payment.state;

import static io.cardlane.payment.state.CallState.APPROVED;
import static io.cardlane.payment.state.CallState.DECLINED;
import static io.cardlane.payment.state.CallState.PENDING;
import static io.cardlane.payment.state.CallState.SENDING;
import static io.cardlane.payment.state.CallState.TAKEN_BACK;
import static io.cardlane.payment.state.CallState.UNKNOWN;
import static io.cardlane.payment.state.CallState.UNSENT;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The sends and look-ups of one authorisation or operation. It holds no money: the sides do. */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public final class Attempt {
  /** Some acquirers forget an idempotency key after a day. */
  private static final Duration KEY_LIFE = Duration.ofHours(23);

  private CallState state = UNSENT;

  /** Counts sends, so that a late result is not taken for a newer send's. */
  private int sends;

  private Receipt receipt = Receipt.NONE;
  private @Nullable String code;
  private @Nullable String message;
  private @Nullable Instant sentAt;
  private @Nullable Instant since;

  /** While sending, when the sender's lease expires; otherwise when to look it up. */
  private @Nullable Instant dueAt;

  private @Nullable Instant lastPossibleSendAt;
  private @Nullable Instant lastLookUpAt;
  private boolean lookUpRequested;
  private boolean lastLookUpInconclusive;

  /** It was resent while unknown, so "not sent" speaks only for the latest send. */
  private boolean earlierSendUnknown;

  /** An operator found it absent, where look-ups could not tell. */
  private boolean absenceDeclared;

  public CallState state() {
    return state;
  }

  public boolean is(CallState other) {
    return state == other;
  }

  public boolean isOpen() {
    return state == SENDING || isAwaited();
  }

  /** Whether only a look-up, a webhook or an operator can end it. */
  public boolean isAwaited() {
    return state == UNKNOWN || state == PENDING;
  }

  /** Whether the acquirer has given its result. */
  public boolean isDecided() {
    return state != UNSENT && !isOpen();
  }

  public int sends() {
    return sends;
  }

  public Receipt receipt() {
    return receipt;
  }

  public @Nullable String id() {
    return receipt.id();
  }

  public @Nullable String code() {
    return code;
  }

  public @Nullable String message() {
    return message;
  }

  public Instant sentAtOr(Instant ifNever) {
    return requireNonNullElse(sentAt, ifNever);
  }

  /** When it entered its state. A resend does not make an unknown any younger. */
  public Instant since() {
    return requireNonNull(since);
  }

  public @Nullable Instant dueAt() {
    return dueAt;
  }

  public boolean lookUpRequested() {
    return lookUpRequested;
  }

  public boolean lastLookUpInconclusive() {
    return lastLookUpInconclusive;
  }

  public boolean earlierSendUnknown() {
    return earlierSendUnknown;
  }

  public boolean absenceDeclared() {
    return absenceDeclared;
  }

  /** Whether an acquirer that has idempotency keys still knows this one. */
  public boolean keyIsAlive(Instant now) {
    return now.isBefore(sentAtOr(now).plus(KEY_LIFE));
  }

  /** Whether the last look-up began late enough for an empty result to mean something. */
  public boolean hasWaited(Instant lookUpStart, Binding binding) {
    return state == UNKNOWN
        && !lookUpStart.isBefore(requireNonNull(lastPossibleSendAt).plus(binding.absentAfter()));
  }

  /** Marks it as leaving, and returns this send's number. */
  public int send(Moment moment) {
    earlierSendUnknown = state == UNKNOWN;
    if (!earlierSendUnknown) {
      sentAt = moment.now();
    }
    enter(SENDING, moment);
    dueAt = moment.leaseEnd();
    lastLookUpInconclusive = false;
    absenceDeclared = false;
    return ++sends;
  }

  /** The sender's lease expired, so the call may have left, and may run for a whole lease more. */
  public void expireLease(Moment moment) {
    lastPossibleSendAt = requireNonNull(dueAt).plus(moment.lease());
    enter(UNKNOWN, moment);
  }

  /** Takes a send's "not sent" or "unknown", unless newer facts have overtaken it. */
  public void takeFailure(int send, Outcome failure, Moment moment) {
    if (send != sends || (state != SENDING && state != UNKNOWN)) {
      return;
    }
    if (failure instanceof Outcome.NotSent notSent && !earlierSendUnknown) {
      end(UNSENT, Receipt.NONE, moment).explain("acquirer-unavailable", notSent.reason());
    } else {
      enter(UNKNOWN, moment);
      lastPossibleSendAt = moment.now();
      lookUpLater(moment);
    }
  }

  public void approve(Receipt newer, Moment moment) {
    end(APPROVED, newer, moment);
  }

  public void decline(Outcome.Declined refusal, Moment moment) {
    end(DECLINED, refusal.receipt(), moment).explain(refusal.code(), refusal.message());
  }

  public void takeBack(Outcome.Declined failure, Moment moment) {
    end(TAKEN_BACK, failure.receipt(), moment).explain(failure.code(), failure.message());
  }

  public void keepPending(Receipt newer, Moment moment) {
    enter(PENDING, moment);
    addToReceipt(newer);
    lookUpLater(moment);
  }

  public void markAbsent(boolean byOperator, Moment moment) {
    end(UNSENT, Receipt.NONE, moment).explain("not-received", "The acquirer never received it");
    absenceDeclared = byOperator;
  }

  public void addToReceipt(Receipt newer) {
    receipt = receipt.updatedBy(newer);
  }

  /** Claims the next look-up: other nodes leave it alone until the lease ends. */
  public void startLookUp(Moment moment) {
    lookUpRequested = false;
    lastLookUpInconclusive = false;
    lastLookUpAt = moment.now();
    dueAt = moment.leaseEnd();
  }

  public void lookUpLater(Moment moment) {
    dueAt = lookUpRequested ? moment.nextLookUp(lastLookUpAt) : moment.nextTry(since());
  }

  /** Records that a look-up could not tell, and when to go on. */
  public void lookUpFailed(boolean goOnAtOnce, Moment moment) {
    lastLookUpInconclusive = true;
    lookUpLater(moment);
    if (goOnAtOnce) {
      dueAt = moment.now();
    }
  }

  public void stopLookUps() {
    dueAt = null;
  }

  /** Asks for a look-up now, or as soon as the call in flight has ended. */
  public void requestLookUp(Moment moment) {
    lookUpRequested = true;
    if (state != SENDING) {
      dueAt = moment.nextLookUp(lastLookUpAt);
    }
  }

  /** Cuts a long pause short, because the Gateway is asking. */
  public void hurry(Moment moment) {
    if (isAwaited()) {
      dueAt = Moment.earlier(moment.soon(), dueAt);
    }
  }

  private Attempt end(CallState last, Receipt newer, Moment moment) {
    enter(last, moment);
    addToReceipt(newer);
    dueAt = null;
    lookUpRequested = false;
    return this;
  }

  private void explain(String why, String explanation) {
    code = why;
    message = explanation;
  }

  private void enter(CallState next, Moment moment) {
    if (next == state) {
      return;
    }
    if (!state.mayBecome(next)) {
      throw new IllegalStateException("a call cannot go from " + state + " to " + next);
    }
    if (!earlierSendUnknown || (next != SENDING && next != UNKNOWN)) {
      since = moment.now();
    }
    state = next;
    code = null;
    message = null;
  }
}
