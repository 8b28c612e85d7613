package io.cardlane.config;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.egress.EgressSettings;
import io.cardlane.model.PaymentMethod;
import io.cardlane.payment.rules.PaymentSettings;
import io.cardlane.payment.rules.PaymentSettings.Budgets;
import io.cardlane.payment.state.CancelUnit;
import io.cardlane.payment.state.Delays;
import io.cardlane.yaml.Scalars;
import io.cardlane.yaml.YamlNode;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Reads what the payment rules need: {@code budgets}, {@code recovery}, {@code payments} and {@code
 * delays}.
 */
final class PaymentSection {
  private enum WhenUnavailable {
    UNDEFINED,
    DENIED
  }

  private PaymentSection() {}

  static PaymentSettings read(YamlNode root, String publicUrl, AcquirersSection acquirers) {
    YamlNode budgets = root.get("budgets").keys("create", "operation", "call");
    YamlNode recovery = root.get("recovery").keys("interval", "absentAfter", "concurrentLookUps");
    YamlNode payments = root.get("payments").keys("whenUnavailable", "cancelUnit");
    return new PaymentSettings(
        publicUrl,
        new Budgets(
            Values.duration(budgets.get("create"), Duration.ofSeconds(12), "100ms", "2m"),
            Values.duration(budgets.get("operation"), Duration.ofSeconds(12), "100ms", "2m"),
            Values.duration(
                budgets.get("call"), EgressSettings.DEFAULTS.callBudget(), "100ms", "5m")),
        Values.duration(recovery.get("interval"), Duration.ofSeconds(5), "10ms", "1h"),
        Values.duration(recovery.get("absentAfter"), Duration.ofMinutes(2), "100ms", "7d"),
        recovery.get("concurrentLookUps").integer(1, 10_000).orElse(64),
        payments
            .get("whenUnavailable")
            .choice(WhenUnavailable.class)
            .equals(Optional.of(WhenUnavailable.DENIED)),
        payments.get("cancelUnit").choice(CancelUnit.class).orElse(CancelUnit.EITHER),
        acquirers.allRead() ? delays(root.get("delays"), acquirers.all()) : Map.of());
  }

  private static Map<PaymentMethod, Delays> delays(YamlNode delays, List<Acquirer> acquirers) {
    List<PaymentMethod> offered =
        acquirers.stream()
            .flatMap(acquirer -> acquirer.adapter().capabilities().methods().stream())
            .distinct()
            .toList();
    Map<PaymentMethod, Delays> byMethod = new HashMap<>();
    // "cards" goes first, so that one brand's entry refines it.
    delays.map().entrySet().stream()
        .sorted(Comparator.comparing(entry -> !Methods.isCards(entry.getKey())))
        .forEach(
            entry -> {
              YamlNode node =
                  entry
                      .getValue()
                      .keys(
                          "delayToCancel", "delayToAutoSettle", "delayToAutoSettleAfterAntifraud");
              for (PaymentMethod method :
                  Methods.named(entry.getKey(), offered, node, "any acquirer here")) {
                byMethod.put(
                    method,
                    delays(
                        node, method, byMethod.getOrDefault(method, Delays.defaultsFor(method))));
              }
            });
    return Map.copyOf(byMethod);
  }

  private static Delays delays(YamlNode node, PaymentMethod method, Delays base) {
    boolean pix = method.kind() == PaymentMethod.Kind.PIX;
    return new Delays(
        seconds(node.get("delayToCancel"), pix ? "15m" : "10m", pix ? "1h" : "30d")
            .orElse(base.toCancel()),
        seconds(node.get("delayToAutoSettle"), "0s", "7d").orElse(base.toAutoSettle()),
        seconds(node.get("delayToAutoSettleAfterAntifraud"), "0s", "30d")
            .orElse(base.toAutoSettleAfterAntifraud()));
  }

  /** The protocol counts these in seconds, so a bare number is not in doubt. */
  private static Optional<Integer> seconds(YamlNode node, String min, String max) {
    return node.as(
        text -> {
          Duration delay =
              Scalars.duration(text.strip().matches("\\d+") ? text.strip() + "s" : text);
          return (int) Values.between(delay, min, max).toSeconds();
        });
  }
}
