package io.cardlane.audit;

import static java.util.Objects.requireNonNull;

import io.cardlane.model.Lane;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Joins each call that was recorded before it left with its result, and keeps the order. */
final class CallJoiner {
  /** Far longer than any call lasts. */
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(15);

  private static final int MAX_BUFFERED = 50_000;

  private final Consumer<AuditRecord> out;
  private final Deque<AuditRecord> buffered = new ArrayDeque<>();
  private final Map<String, Wait> waits = new HashMap<>();
  private final Set<String> givenUp = new HashSet<>();

  /** The proxy and secure decisions of one call wait for the same result. */
  private static final class Wait {
    int decisions;
    AuditEvent.@Nullable Completed result;
  }

  CallJoiner(Consumer<AuditRecord> out) {
    this.out = out;
  }

  /**
   * @param wanted false for a record that only tells the time or completes an earlier one
   */
  void accept(AuditRecord record, boolean wanted) {
    if (record.event() instanceof AuditEvent.Completed completed) {
      Wait wait = waits.get(completed.callId());
      if (wait != null) {
        wait.result = completed;
      } else if (givenUp.remove(completed.callId())) {
        buffered.add(record);
      }
    } else if (wanted) {
      buffered.add(record);
      if (record.event() instanceof AuditEvent.Call call && call.result() == null) {
        waits.computeIfAbsent(call.callId(), id -> new Wait()).decisions++;
      }
    }
    release(record.time().minus(LONGEST_WAIT));
  }

  void finish() {
    release(Instant.MAX);
  }

  private void release(Instant tooOld) {
    for (AuditRecord first = buffered.peek(); first != null; first = buffered.peek()) {
      if (first.event() instanceof AuditEvent.Call call && call.result() == null) {
        Wait wait = requireNonNull(waits.get(call.callId()));
        if (wait.result == null && call.allowed()) {
          if (buffered.size() <= MAX_BUFFERED && first.time().isAfter(tooOld)) {
            return;
          }
          givenUp.add(call.callId());
        }
        if (--wait.decisions == 0) {
          waits.remove(call.callId());
        }
        first =
            new AuditRecord(
                first.node(), first.sequence(), first.time(), closed(call, wait.result));
      }
      buffered.remove();
      out.accept(first);
    }
  }

  private static AuditEvent closed(AuditEvent.Call call, AuditEvent.@Nullable Completed end) {
    // On the secure lane it is Secure Proxy that connects, so the address we dialled is not this
    // one's.
    String address =
        end == null || end.address() == null || call.lane() == Lane.SECURE
            ? call.address()
            : end.address();
    String unfinished = call.allowed() ? "unknown" : "not-sent";
    return new AuditEvent.Call(
        call.callId(),
        call.merchant(),
        call.paymentId(),
        call.lane(),
        call.method(),
        call.host(),
        call.path(),
        address,
        call.allowed(),
        call.entry(),
        call.policyDigest(),
        end == null ? unfinished : end.result());
  }
}
