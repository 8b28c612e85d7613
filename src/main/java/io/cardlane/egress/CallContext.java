package io.cardlane.egress;

import io.cardlane.model.Hop;
import io.cardlane.model.Outcome;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.spi.LoggingEventBuilder;

/**
 * What the requests of one conversation share: whose they are, their deadline and their timeline.
 */
final class CallContext {
  private final String merchant;
  private final @Nullable String paymentId;
  private final @Nullable String acquirer;
  private final long started = System.nanoTime();
  private final Deadline deadline;
  private final List<Hop> hops = new CopyOnWriteArrayList<>();

  CallContext(
      String merchant, @Nullable String paymentId, @Nullable String acquirer, Duration budget) {
    this.merchant = merchant;
    this.paymentId = paymentId;
    this.acquirer = acquirer;
    this.deadline = Deadline.after(budget);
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

  Deadline deadline() {
    return deadline;
  }

  long elapsedNanos() {
    return System.nanoTime() - started;
  }

  LoggingEventBuilder tag(LoggingEventBuilder line) {
    LoggingEventBuilder tagged = line.addKeyValue("merchant", merchant);
    return paymentId == null ? tagged : tagged.addKeyValue("paymentId", paymentId);
  }

  void add(Hop hop) {
    hops.add(hop);
  }

  Egress.Result result(Outcome outcome) {
    return new Egress.Result(outcome, List.copyOf(hops));
  }
}
