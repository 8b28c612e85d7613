package io.cardlane.reconcile;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Lists;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentPages;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.model.Money;
import io.cardlane.payment.PaymentChecks;
import io.cardlane.payment.rules.Difference;
import io.cardlane.payment.rules.ReconcileRule;
import io.cardlane.payment.rules.StatementRow;
import io.cardlane.payment.rules.StatementRule;
import io.cardlane.payment.state.Payment;
import io.cardlane.reconcile.SortedStatement.ListedCharge;
import io.cardlane.reconcile.statement.StatementFile;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** One pass over a statement. It makes no call, and books nothing unless the whole file reads. */
public final class StatementRun {
  private record Candidate(PaymentKey key, Payment payment) {}

  private static final int PAGE = 500;

  private final Ledger ledger;
  private final PaymentChecks checks;
  private final String acquirer;
  private final @Nullable String note;
  private final @Nullable String merchant;
  private final RunListener listener;
  private final RunTally tally;

  /**
   * @param merchant null for all
   */
  public StatementRun(
      Ledger ledger, Acquirer acquirer, @Nullable String merchant, RunListener listener) {
    this.ledger = ledger;
    this.checks = new PaymentChecks(ledger.payments(), (alert, message) -> {}, ledger.clock());
    this.acquirer = acquirer.name();
    this.note = acquirer.adapter().statementNote().orElse(null);
    this.merchant = merchant;
    this.listener = listener;
    this.tally = new RunTally(listener);
  }

  /**
   * Blocks.
   *
   * @throws io.cardlane.yaml.InvalidFileException if the file has a mistake
   */
  public RunSummary check(String name, StatementFile file) {
    try (SortedStatement statement = new SortedStatement()) {
      file.forEach(line -> listener.progress("rows read", statement.add(line), 0));
      long searched = 0;
      for (List<PaymentPages.Names> page : Blocking.each(ledger.pages().names())) {
        statement.offer(page);
        if (note != null) {
          statement.offer(namesIn(note, page));
        }
        searched += page.size();
        listener.progress("payments searched", searched, 0);
      }
      checkAll(statement, statement.sort(file));
    }
    return tally.summary(name, ledger.clock().instant());
  }

  /** A note is in the encrypted document, so every payment of the page has to be read. */
  private List<PaymentPages.Names> namesIn(String key, List<PaymentPages.Names> page) {
    List<PaymentPages.Names> noted = new ArrayList<>();
    for (List<PaymentPages.Names> part : Lists.partition(page, PAGE)) {
      List<Long> positions = part.stream().map(PaymentPages.Names::position).toList();
      requireNonNull(ledger.pages().at(positions).block())
          .forEach(
              (position, row) ->
                  checks
                      .read(row)
                      .blockOptional()
                      .map(payment -> payment.authorization().receipt().notes().get(key))
                      .ifPresent(
                          id -> noted.add(new PaymentPages.Names(position, row.reference(), id))));
    }
    return noted;
  }

  /** The ledger reads and decrypts the next page while this one is compared. */
  private void checkAll(SortedStatement statement, long total) {
    long done = 0;
    List<ListedCharge> page = statement.next(PAGE);
    CompletableFuture<Map<Long, PaymentRow>> loading = load(page);
    while (!page.isEmpty()) {
      List<ListedCharge> following = statement.next(PAGE);
      Map<Long, PaymentRow> rows = requireNonNull(Mono.fromFuture(loading).block());
      loading = load(following);
      for (ListedCharge charge : page) {
        check(charge, rows);
        listener.progress("charges", ++done, total);
      }
      page = following;
    }
  }

  private CompletableFuture<Map<Long, PaymentRow>> load(List<ListedCharge> page) {
    return ledger
        .pages()
        .at(page.stream().flatMap(charge -> charge.positions().stream()).toList())
        .toFuture();
  }

  private void check(ListedCharge charge, Map<Long, PaymentRow> rows) {
    List<Candidate> candidates = new ArrayList<>();
    boolean unreadable = false;
    for (long position : charge.positions()) {
      PaymentRow row = rows.get(position);
      Payment payment = row == null ? null : checks.read(row).block();
      if (row == null || payment == null) {
        unreadable = true;
      } else if (payment.isBound() && payment.binding().acquirer().equals(acquirer)) {
        candidates.add(new Candidate(row.key(), payment));
      }
    }
    if (candidates.isEmpty() && unreadable) {
      tally.notChecked(RunTally.UNREADABLE);
    } else if (candidates.isEmpty()) {
      tally.lacks(lacking(charge));
    } else {
      candidates.removeIf(each -> merchant != null && !merchant.equals(each.key().merchant()));
      checkAmong(charge, candidates);
    }
  }

  private void checkAmong(ListedCharge charge, List<Candidate> candidates) {
    List<Candidate> named =
        candidates.stream()
            .filter(each -> StatementRule.isNamedBy(each.payment(), charge.id()))
            .toList();
    List<Candidate> best = named.isEmpty() ? candidates : named;
    if (best.size() > 1) {
      tally.notChecked("the id fits several payments, so give --merchant");
    } else if (best.size() == 1 && named.isEmpty() && lacksTheNote(best.get(0).payment())) {
      tally.notChecked("the ledger has not kept the payment's " + note);
    } else if (best.size() == 1) {
      Candidate only = best.get(0);
      tally.add(
          acquirer,
          requireNonNull(
              checks
                  .againstStatement(only.key(), only.payment(), charge.id(), charge.rows())
                  .block()));
    }
  }

  /** A row under the reference of such a payment may be its own charge, or a second one. */
  private boolean lacksTheNote(Payment payment) {
    return note != null
        && ReconcileRule.appliesTo(payment)
        && !payment.authorization().receipt().notes().containsKey(note);
  }

  private Difference lacking(ListedCharge charge) {
    Money first = charge.rows().get(0).amount();
    BigDecimal zero = Money.zero(first.currency()).amount();
    BigDecimal kept = zero;
    for (StatementRow row : charge.rows()) {
      kept =
          switch (row.type()) {
            case RELEASE, REFUND, CHARGEBACK -> kept.subtract(row.amount().amount());
            default -> kept.add(row.amount().amount());
          };
    }
    return new Difference(
        merchant,
        null,
        charge.id(),
        "charge-not-in-ledger",
        zero,
        kept,
        first.currency().getCurrencyCode(),
        "line " + charge.line() + " of the statement names a charge that no payment has",
        null);
  }
}
