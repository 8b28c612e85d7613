package io.cardlane.payment;

import io.cardlane.model.OperationKind;
import io.cardlane.payment.PaymentChecks.Checked;
import io.cardlane.payment.rules.Difference;
import java.util.List;
import reactor.core.publisher.Mono;

/** Words for holding the model's payment against its acquirer. */
abstract class ReconcileScenario extends Scenario {
  Mono<Checked> readingTotals() {
    ModelNode node = world.nodes[0];
    Accounts accounts = new Accounts(world.known, List.of(world.merchant), null);
    return node.checks.againstTotals(ModelWorld.KEY, world.payment(), accounts, node);
  }

  Checked reconcile() {
    return result(readingTotals());
  }

  /** With no webhook. */
  void inThePortal(OperationKind kind, long cents) {
    world.first.inThePortal(charge(), kind, cents);
  }

  long version() {
    return world.disk.rows.get(ModelWorld.KEY).version();
  }

  /** As in "amount-differs 100.00/75.00", or the status if there is no difference. */
  static String told(Checked checked) {
    Difference difference = checked.difference();
    return difference == null
        ? checked.status().name()
        : difference.kind() + " " + difference.ledger() + "/" + difference.acquirer();
  }
}
