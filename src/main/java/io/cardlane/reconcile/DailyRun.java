package io.cardlane.reconcile;

import io.cardlane.ledger.KeyValueStore;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.Difference;
import io.cardlane.payment.state.Documents;
import io.cardlane.payment.state.Moment;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Reads the totals of what has changed, once a day. The node that takes the lease makes the run,
 * and another goes on with it if that node stops.
 */
final class DailyRun implements RunListener {
  /**
   * @param nextFrom where the next pass begins
   * @param doneUpTo where the last whole run ended
   * @param doneAt when it ended; before the first, when that was first tried
   */
  private record State(Instant nextFrom, Instant doneUpTo, Instant doneAt) {}

  private static final Logger LOG = LoggerFactory.getLogger(DailyRun.class);
  private static final String NAME = "Daily run";
  private static final String STORED_AS = "reconciliation";
  private static final String STATE = "daily";
  private static final String LEASE = "lease";
  private static final Secret TAKEN = new Secret("taken");
  private static final Duration DAY = Duration.ofDays(1);
  private static final Duration SLICE = Duration.ofHours(1);
  private static final Duration LEASE_TIME = Duration.ofMinutes(10);
  private static final Duration RENEW_EVERY = Duration.ofMinutes(1);
  private static final Duration PAUSE_AFTER_FAILURE = Duration.ofHours(1);

  /** Issuers keep a hold for about a week, or a month at most. */
  private static final List<Duration> HOLDS_END = List.of(Duration.ofDays(8), Duration.ofDays(31));

  private final TotalsRun.Parts parts;
  private final LocalTime at;
  private final KeyValueStore values;
  private final Clock clock;
  private Instant renewedAt = Instant.EPOCH;
  private volatile Instant doneAt;

  DailyRun(TotalsRun.Parts parts, LocalTime at) {
    this.parts = parts;
    this.at = at;
    this.values = parts.ledger().values();
    this.clock = parts.ledger().clock();
    this.doneAt = clock.instant();
  }

  /** Since any node last ended a run, as far as this one has seen. */
  Duration age() {
    return Duration.between(doneAt, clock.instant());
  }

  /** Blocks for as long as the run takes. */
  void runIfDue() {
    Instant now = clock.instant();
    Instant today = now.atOffset(ZoneOffset.UTC).with(at).toInstant();
    Instant to = today.isAfter(now) ? today.minus(DAY) : today;
    if (!load(to).doneUpTo().isBefore(to)
        || !Boolean.TRUE.equals(
            values.putIfAbsent(STORED_AS, LEASE, TAKEN, now.plus(LEASE_TIME)).block())) {
      return;
    }
    renewedAt = now;
    // Another node may have ended the run between the first look and the lease.
    State state = load(to);
    if (state.doneUpTo().isBefore(to)) {
      run(state, to);
    }
  }

  @Override
  public void found(Difference difference) {
    // It has its alert on the payment.
  }

  @Override
  public void progress(String what, long done, long total) {
    Instant now = clock.instant();
    if (now.isAfter(renewedAt.plus(RENEW_EVERY))) {
      renewedAt = now;
      values.put(STORED_AS, LEASE, TAKEN, now.plus(LEASE_TIME)).block();
    }
  }

  private void run(State state, Instant to) {
    save(state);
    TotalsRun run = new TotalsRun(parts, null, this);
    run.checkOpen(to);
    for (Instant from = state.nextFrom(); from.isBefore(to); from = from.plus(SLICE)) {
      Instant end = Moment.earlier(from.plus(SLICE), to);
      long before = run.summary(NAME).checked();
      run.checkFinished(from, end, payment -> true);
      for (Duration age : HOLDS_END) {
        run.checkFinished(from.minus(age), end.minus(age), each -> each.acquirer().held() > 0);
      }
      RunSummary soFar = run.summary(NAME);
      if (soFar.checked() > before && soFar.unanswered() == 0) {
        save(new State(end, state.doneUpTo(), state.doneAt()));
      }
    }
    finish(run.summary(NAME), to);
  }

  private void finish(RunSummary summary, Instant to) {
    new RunLog(values).add(summary).block();
    LOG.atLevel(summary.unanswered() > 0 ? Level.WARN : Level.INFO)
        .log(
            "The daily reconciliation checked {} payments, of which {} differ; {} were not checked, {} of them for want of an answer",
            summary.checked(),
            summary.differences(),
            summary.notChecked(),
            summary.unanswered());
    if (summary.checked() == 0 && summary.unanswered() > 0) {
      values.put(STORED_AS, LEASE, TAKEN, clock.instant().plus(PAUSE_AFTER_FAILURE)).block();
    } else {
      // A day is read twice, so that one failure does not leave a payment unchecked for good.
      save(new State(to.minus(DAY), to, summary.endedAt()));
    }
  }

  private State load(Instant to) {
    State state =
        values
            .get(STORED_AS, STATE)
            .map(stored -> Documents.readValue(stored.reveal(), State.class))
            .blockOptional()
            .orElseGet(() -> new State(to.minus(DAY).minus(DAY), Instant.EPOCH, doneAt));
    doneAt = state.doneAt();
    return state;
  }

  private void save(State state) {
    values.put(STORED_AS, STATE, new Secret(Documents.writeValue(state)), null).block();
    doneAt = state.doneAt();
  }
}
