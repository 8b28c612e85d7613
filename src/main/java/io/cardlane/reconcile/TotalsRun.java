package io.cardlane.reconcile;

import static java.util.Objects.requireNonNull;

import io.cardlane.egress.Egress;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentPages;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.model.Alerts;
import io.cardlane.payment.Accounts;
import io.cardlane.payment.PaymentChecks;
import io.cardlane.payment.PaymentChecks.Checked;
import io.cardlane.payment.PaymentChecks.Status;
import io.cardlane.payment.rules.ReconcileRule;
import io.cardlane.payment.state.Payment;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** One pass that asks the acquirers for payments' totals, at a limited rate. Its methods block. */
public final class TotalsRun {
  /** What a run reads from and calls through. */
  public record Parts(
      Ledger ledger, Accounts accounts, Egress egress, Alerts alerts, ReconcileSettings settings) {}

  private record Chosen(PaymentKey key, Payment payment) {
    List<String> account() {
      return List.of(key.merchant(), payment.binding().acquirer(), payment.binding().account());
    }
  }

  /** Readings share a breaker with captures and refunds, so they must not be what opens it. */
  private static final int FAILURES_IN_A_ROW = 5;

  private static final int MOST_AT_ONCE = 16;

  /** Leaves the processor to payments while pages that need no call go by. */
  private static final Duration PAGE_PAUSE = Duration.ofMillis(25);

  private final Parts parts;
  private final PaymentPages pages;
  private final PaymentChecks checks;
  private final @Nullable String merchant;
  private final RunListener listener;
  private final RunTally tally;
  private final Map<List<String>, Integer> failures = new ConcurrentHashMap<>();
  private long done;
  private long total;

  /**
   * @param merchant null for all
   */
  public TotalsRun(Parts parts, @Nullable String merchant, RunListener listener) {
    this.parts = parts;
    this.pages = parts.ledger().pages();
    this.checks =
        new PaymentChecks(parts.ledger().payments(), parts.alerts(), parts.ledger().clock());
    this.merchant = merchant;
    this.listener = listener;
    this.tally = new RunTally(listener);
  }

  /** Checks the payments that last changed in the period, and those that are still open. */
  public RunSummary check(String name, Instant from, Instant to) {
    total = requireNonNull(pages.countFinished(from, to).block());
    checkOpen(to);
    checkFinished(from, to, payment -> true);
    return summary(name);
  }

  void checkOpen(Instant createdBefore) {
    List<List<Long>> open = requireNonNull(pages.open().block());
    total += open.stream().mapToLong(List::size).sum();
    open.forEach(page -> checkPage(page, payment -> payment.createdAt().isBefore(createdBefore)));
  }

  void checkFinished(Instant from, Instant to, Predicate<Payment> wanted) {
    Blocking.each(pages.finished(from, to)).forEach(page -> checkPage(page, wanted));
  }

  RunSummary summary(String name) {
    return tally.summary(name, parts.ledger().clock().instant());
  }

  private void checkPage(List<Long> positions, Predicate<Payment> wanted) {
    if (positions.isEmpty()) {
      return;
    }
    Map<Long, PaymentRow> rows =
        requireNonNull(pages.at(positions).delaySubscription(PAGE_PAUSE).block());
    List<Chosen> chosen = new ArrayList<>();
    for (long position : positions) {
      PaymentRow row = rows.get(position);
      if (row == null || merchant == null || merchant.equals(row.key().merchant())) {
        Payment payment = row == null ? null : checks.read(row).block();
        if (row == null || payment == null) {
          tally.notChecked(RunTally.UNREADABLE);
        } else if (ReconcileRule.appliesTo(payment) && wanted.test(payment)) {
          chosen.add(new Chosen(row.key(), payment));
        }
      }
    }
    done += positions.size() - chosen.size();
    listener.progress("payments", done, total);
    int atOnce = Math.min(MOST_AT_ONCE, (parts.settings().perSecond() + 1) / 2);
    Duration turn = Duration.ofSeconds(atOnce).dividedBy(parts.settings().perSecond());
    for (Map.Entry<String, Checked> result :
        Blocking.each(Flux.fromIterable(chosen).flatMap(each -> check(each, turn), atOnce))) {
      tally.add(result.getKey(), result.getValue());
      listener.progress("payments", ++done, total);
    }
  }

  /** Gives the acquirer's name with the result, and takes a whole turn if it made a call. */
  private Mono<Map.Entry<String, Checked>> check(Chosen chosen, Duration turn) {
    String acquirer = chosen.payment().binding().acquirer();
    if (failures.getOrDefault(chosen.account(), 0) >= FAILURES_IN_A_ROW) {
      String failure = "it failed " + FAILURES_IN_A_ROW + " times in a row, and was asked no more";
      return Mono.just(Map.entry(acquirer, Checked.unanswered(failure)));
    }
    return checks
        .againstTotals(chosen.key(), chosen.payment(), parts.accounts(), parts.egress())
        .doOnNext(result -> countFailures(chosen, result.status()))
        .elapsed()
        .delayUntil(
            timed ->
                timed.getT2().status() == Status.NO_TOTALS || timed.getT1() >= turn.toMillis()
                    ? Mono.empty()
                    : Mono.delay(turn.minusMillis(timed.getT1())))
        .map(timed -> Map.entry(acquirer, timed.getT2()));
  }

  private void countFailures(Chosen chosen, Status status) {
    if (status == Status.NO_ANSWER) {
      failures.merge(chosen.account(), 1, Integer::sum);
    } else if (status == Status.CHECKED) {
      failures.remove(chosen.account());
    }
  }
}
