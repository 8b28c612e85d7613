package io.cardlane.payment.rules;

import io.cardlane.model.PaymentMethod;
import io.cardlane.payment.state.CancelUnit;
import io.cardlane.payment.state.Delays;
import java.time.Duration;
import java.util.Map;

/**
 * The settings that the payment rules read.
 *
 * @param publicUrl with no final slash
 * @param concurrentLookUps the cap on background calls per node
 * @param denyWhenUnavailable deny, rather than leave undefined, a payment that no route could send
 * @param delays by method, where they differ from the defaults
 */
public record PaymentSettings(
    String publicUrl,
    Budgets budgets,
    Duration recoveryInterval,
    Duration absentAfter,
    int concurrentLookUps,
    boolean denyWhenUnavailable,
    CancelUnit cancelUnit,
    Map<PaymentMethod, Delays> delays) {
  public record Budgets(Duration create, Duration operation, Duration call) {}

  Delays delaysFor(PaymentMethod method) {
    Delays set = delays.get(method);
    return set == null ? Delays.defaultsFor(method) : set;
  }
}
