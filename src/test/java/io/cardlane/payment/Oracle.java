package io.cardlane.payment;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.model.Alert;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.state.GatewayMode;
import java.util.List;
import java.util.function.ToLongFunction;

/**
 * Judges a {@link History} by the acquirers' books and the Gateway's answers, never the ledger's.
 */
final class Oracle {
  private final History history;
  private final ModelWorld world;
  private final ModelGateway gateway;

  Oracle(History history) {
    this.history = history;
    this.world = history.world;
    this.gateway = history.gateway;
  }

  void checkStep() {
    require(
        !world.alerts.contains(Alert.RULE_FAILED) && !document().contains("rule-failed"),
        "a rule failed");
    require(
        world.failures().stream().allMatch(LedgerUnavailableException.class::isInstance),
        "a request failed");
    require(gateway.verdicts().size() <= 1 || gateway.wants(OperationKind.CANCEL), "two verdicts");
    long captured = sum(charge -> charge.captured);
    long refunded = sum(ModelCharge::refunded);
    boolean warned = document().contains("-ambiguous");
    require(
        warned || gateway.told(OperationKind.CAPTURE) <= captured,
        "cents were settled and not captured");
    if (!history.changedAtTheAcquirer) {
      require(
          warned || gateway.told(OperationKind.REFUND) <= refunded,
          "cents were confirmed and not refunded");
      require(
          history.untimely
              || kept() >= gateway.told(OperationKind.CAPTURE) - gateway.asked(OperationKind.REFUND)
              || warned,
          "cents went back twice");
    }
    if (world.isIdle()
        && gateway.isDone()
        && !world.disk.rows.isEmpty()
        && world.disk.rows.get(ModelWorld.KEY).dueAt() == null) {
      require(
          isBalanced() || !alerts().isEmpty(), "it is quiet, cents differ, and no alert is open");
    }
  }

  void checkEnd() {
    List<String> alerts = alerts();
    boolean undisturbed = !history.untimely && !history.changedAtTheAcquirer;
    require(isBalanced() || !alerts.isEmpty(), "cents differ, and no alert is open");
    require(world.books().stream().noneMatch(charge -> charge.unpaid), "it can still be paid");
    if (undisturbed) {
      require(!gateway.verdicts().isEmpty(), "no verdict");
      List<String> unexplained = alerts.stream().filter(code -> !isExplained(code)).toList();
      require(
          unexplained.isEmpty() || document().contains("-ambiguous"),
          "nothing explains " + unexplained);
      require(
          gateway.gotAll(OperationKind.REFUND)
              || !alerts.isEmpty()
              || !world.first.traits.contains(Trait.REFUNDS),
          "a refund was never made");
    }
  }

  /**
   * The shopper is out of pocket by what the Gateway believes, and no more is held than it wants.
   */
  boolean isBalanced() {
    long beyond = kept() - gateway.told(OperationKind.CAPTURE) + gateway.told(OperationKind.REFUND);
    long held = sum(charge -> charge.held);
    return gateway.open() == 0
        ? beyond == 0 && held == 0
        : beyond >= 0 && beyond <= gateway.open() && held <= gateway.amount;
  }

  /** The only reasons for which a person is needed when nothing has disturbed the books. */
  private boolean isExplained(String alert) {
    return switch (alert) {
      case "abandoned-attempt-found" -> world.books().size() > 1;
      case "manual-refund-needed" -> !world.first.traits.contains(Trait.REFUNDS);
      // Parts that the Gateway's mode does not announce share a hold's one capture.
      case "amount-differs" ->
          gateway.settlements() > 1
              && !world.first.traits.contains(Trait.MULTIPLE_CAPTURES)
              && (world.merchant.mode() == GatewayMode.TOTAL
                  || !world.first.traits.contains(Trait.REFUNDS));
      case "refund-unreported" -> history.crashed;
      // Only the Gateway's repeat can resend a capture, and nothing there can be looked up.
      case "unknown-too-long" ->
          world.first.style == ModelAcquirer.Style.WEBHOOKS_ONLY && gateway.gaveUp();
      default -> false;
    };
  }

  private List<String> alerts() {
    return world.view().concerns().stream()
        .map(PaymentView.Concern::code)
        .filter(code -> !code.equals("unknown"))
        .toList();
  }

  private String document() {
    PaymentRow row = world.disk.rows.get(ModelWorld.KEY);
    return row == null ? "" : row.document();
  }

  private long kept() {
    return sum(ModelCharge::kept);
  }

  private long sum(ToLongFunction<ModelCharge> cents) {
    return world.books().stream().mapToLong(cents).sum();
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }
}
