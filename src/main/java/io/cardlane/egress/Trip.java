package io.cardlane.egress;

import io.cardlane.model.Hop;
import io.cardlane.model.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.spi.LoggingEventBuilder;

/** What the calls of one conversation share: whose they are, their deadline and their trace. */
final class Trip {
  private final String merchant;
  private final @Nullable String paymentId;
  private final @Nullable String acquirer;
  private final long started = System.nanoTime();
  private final long deadline;
  private final List<Hop> hops = new CopyOnWriteArrayList<>();
  private volatile @Nullable Clearance recorded;

  Trip(String merchant, @Nullable String paymentId, @Nullable String acquirer, Duration budget) {
    this.merchant = merchant;
    this.paymentId = paymentId;
    this.acquirer = acquirer;
    this.deadline = started + budget.toNanos();
  }

  String merchant() {
    return merchant;
  }

  @Nullable String paymentId() {
    return paymentId;
  }

  @Nullable String acquirer() {
    return acquirer;
  }

  long deadline() {
    return deadline;
  }

  Duration remaining() {
    return Duration.ofNanos(Math.max(0, deadline - System.nanoTime()));
  }

  long elapsedNanos() {
    return System.nanoTime() - started;
  }

  LoggingEventBuilder tag(LoggingEventBuilder line) {
    LoggingEventBuilder tagged = line.addKeyValue("merchant", merchant);
    return paymentId == null ? tagged : tagged.addKeyValue("paymentId", paymentId);
  }

  /** Brings the decision on the first call, which the caller has already put on disk. */
  void bring(@Nullable Clearance onDisk) {
    recorded = onDisk;
  }

  /** It covers one call, so it is handed out once. */
  @Nullable Clearance takeRecorded() {
    Clearance taken = recorded;
    recorded = null;
    return taken;
  }

  void add(Hop hop) {
    hops.add(hop);
  }

  Egress.Result end(Outcome outcome) {
    return new Egress.Result(outcome, List.copyOf(hops));
  }
}
