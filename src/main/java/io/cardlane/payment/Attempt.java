package io.cardlane.payment;

import static java.util.Objects.requireNonNull;

import io.cardlane.model.Alert;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The fate of one thing that is sent to an acquirer: an authorisation or an operation. */
final class Attempt {
  enum State {
    UNSENT,
    SENDING,
    UNKNOWN,
    PENDING,
    APPROVED,
    DECLINED
  }

  /** Keeps a flood of hints from becoming a flood of look-ups. */
  private static final Duration LOOK_UP_GAP = Duration.ofSeconds(1);

  State state = State.UNSENT;

  /** Counts sends, so that a late result is not taken for a newer send's. */
  int sends;

  Receipt receipt = Receipt.NONE;
  @Nullable String code;
  @Nullable String message;

  /** While sending, when the mark lapses; otherwise when to look it up. */
  @Nullable Instant dueAt;

  /** Someone said that there is news, and no look-up has started since. */
  boolean nudged;

  /** The last look-up could not tell. */
  boolean blind;

  private @Nullable Instant sentAt;
  private @Nullable Instant since;
  private @Nullable Instant lookedAt;

  /** From when no byte of it can still leave Cardlane. */
  private @Nullable Instant quietFrom;

  /** An earlier send is still unknown, so "not sent" speaks only for the latest. */
  private boolean doubted;

  boolean is(State other) {
    return state == other;
  }

  boolean isOpen() {
    return state == State.SENDING || isAwaited();
  }

  /** Whether only a look-up or a webhook can settle it. */
  boolean isAwaited() {
    return state == State.UNKNOWN || state == State.PENDING;
  }

  boolean isFinal() {
    return state == State.APPROVED || state == State.DECLINED;
  }

  Instant sentAt() {
    return requireNonNull(sentAt);
  }

  /** When it entered its state. A repeat does not make an unknown any younger. */
  Instant since() {
    return requireNonNull(since);
  }

  String label() {
    return state.name().toLowerCase(Locale.ROOT);
  }

  /** Marks it as leaving, and returns this send's number. */
  int send(Turn turn) {
    doubted = state == State.UNKNOWN;
    if (!doubted) {
      sentAt = turn.now;
    }
    enter(State.SENDING, turn);
    dueAt = turn.leaseEnd();
    code = null;
    message = null;
    blind = false;
    return ++sends;
  }

  /** Gives up on a sender that never reported. It may have begun its call as its mark ran out. */
  void lapse(Turn turn) {
    quietFrom = requireNonNull(dueAt).plus(turn.timing.call());
    enter(State.UNKNOWN, turn);
    dueAt = turn.now;
    turn.note("recover", "unknown", "the sender left no result");
  }

  /** Takes the result of a send. Returns false if newer facts have overtaken it. */
  boolean takeReply(Turn turn, int send, Outcome outcome) {
    boolean tellsNothing = !isFinding(outcome);
    if (send != sends
        || isFinal()
        || (tellsNothing && state != State.SENDING && state != State.UNKNOWN)) {
      return false;
    }
    if (outcome instanceof Outcome.NotSent notSent && !doubted) {
      unsend(turn, "acquirer-unavailable", notSent.reason());
    } else if (tellsNothing) {
      enter(State.UNKNOWN, turn);
      quietFrom = turn.now;
      reschedule(turn);
    } else {
      take(turn, outcome);
    }
    return true;
  }

  /** Takes what the acquirer says of it: approved, declined or pending. */
  void take(Turn turn, Outcome finding) {
    if (finding instanceof Outcome.Approved approved) {
      close(State.APPROVED, turn, approved.receipt());
    } else if (finding instanceof Outcome.Declined declined) {
      close(State.DECLINED, turn, declined.receipt());
      code = declined.code();
      message = declined.message();
    } else if (finding instanceof Outcome.Pending pending) {
      receipt = receipt.updatedBy(pending.receipt());
      enter(State.PENDING, turn);
      reschedule(turn);
    }
  }

  void provedAbsent(Turn turn) {
    unsend(turn, "not-received", "The acquirer never received it");
  }

  /** Whether a look-up that began then is late enough for its silence to mean something. */
  boolean hasWaited(Instant lookUpStart, Binding binding) {
    return state == State.UNKNOWN
        && !lookUpStart.isBefore(requireNonNull(quietFrom).plus(binding.absentAfter()));
  }

  /** Claims the next look-up: other nodes leave it alone until the lease ends. */
  void startLookUp(Turn turn) {
    nudged = false;
    lookedAt = turn.now;
    dueAt = turn.leaseEnd();
  }

  void reschedule(Turn turn) {
    dueAt = nudged ? soonest(turn) : turn.backoff(since());
  }

  /** Asks for a look-up now, or as soon as the call in flight has ended. */
  void nudge(Turn turn) {
    nudged = true;
    if (state != State.SENDING) {
      dueAt = soonest(turn);
    }
  }

  /** Cuts a long backoff short, because the Gateway is asking. */
  void hurry(Turn turn) {
    Instant soon = turn.now.plus(turn.timing.interval());
    if (isAwaited() && dueAt != null && dueAt.isAfter(soon)) {
      dueAt = soon;
    }
  }

  static boolean isFinding(Outcome outcome) {
    return outcome instanceof Outcome.Approved
        || outcome instanceof Outcome.Declined
        || outcome instanceof Outcome.Pending;
  }

  private Instant soonest(Turn turn) {
    return lookedAt == null ? turn.now : Turn.later(turn.now, lookedAt.plus(LOOK_UP_GAP));
  }

  private void unsend(Turn turn, String why, String explanation) {
    close(State.UNSENT, turn, Receipt.NONE);
    code = why;
    message = explanation;
  }

  private void close(State next, Turn turn, Receipt newer) {
    enter(next, turn);
    receipt = receipt.updatedBy(newer);
    dueAt = null;
    code = null;
    message = null;
    nudged = false;
    turn.payment().unflag(Alert.UNKNOWN_TOO_LONG);
  }

  private void enter(State next, Turn turn) {
    boolean sameDoubt = doubted && isInDoubt(state) && isInDoubt(next);
    if (state != next && !sameDoubt) {
      since = turn.now;
    }
    state = next;
  }

  private static boolean isInDoubt(State state) {
    return state == State.SENDING || state == State.UNKNOWN;
  }
}
