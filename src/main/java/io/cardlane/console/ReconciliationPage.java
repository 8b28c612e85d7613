package io.cardlane.console;

import io.cardlane.ledger.Ledger;
import io.cardlane.payment.PaymentChecks;
import io.cardlane.payment.rules.Difference;
import io.cardlane.reconcile.RunLog;
import io.cardlane.reconcile.RunSummary;
import java.util.List;
import reactor.core.publisher.Mono;

/** What differs now, the oldest first, and the last runs, the newest first. */
record ReconciliationPage(List<Difference> open, List<RunSummary> runs) {
  private static final int LIMIT = 500;

  static Mono<ReconciliationPage> gather(Ledger ledger) {
    PaymentChecks checks =
        new PaymentChecks(ledger.payments(), (alert, message) -> {}, ledger.clock());
    return checks
        .openDifferences(LIMIT)
        .zipWith(new RunLog(ledger.values()).recent(), ReconciliationPage::new);
  }
}
