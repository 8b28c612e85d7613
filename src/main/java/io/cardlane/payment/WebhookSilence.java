package io.cardlane.payment;

import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.model.Outcome;
import io.cardlane.payment.rules.AcquirerCall;
import io.cardlane.payment.rules.AuthorizationLookUp;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Notices when look-ups keep finding news that an acquirer's webhooks should have brought. */
final class WebhookSilence {
  private static final int UNANNOUNCED_LIMIT = 5;

  private final Alerts alerts;
  private final Map<String, Integer> unannounced = new ConcurrentHashMap<>();

  WebhookSilence(Alerts alerts) {
    this.alerts = alerts;
  }

  void heard(String acquirer) {
    unannounced.remove(acquirer);
  }

  void take(AcquirerCall call, Outcome outcome) {
    if (call instanceof AuthorizationLookUp lookUp
        && lookUp.awaitsWebhook()
        && outcome instanceof Outcome.Approved) {
      String acquirer = call.binding().acquirer();
      if (lookUp.prompted()) {
        heard(acquirer);
      } else if (unannounced.merge(acquirer, 1, Integer::sum) % UNANNOUNCED_LIMIT == 0) {
        alerts.raise(
            Alert.WEBHOOKS_SILENT,
            "look-ups at " + acquirer + " keep finding payments that no webhook announced");
      }
    }
  }
}
