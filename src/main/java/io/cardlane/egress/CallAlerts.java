package io.cardlane.egress;

import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.model.Outcome;

/**
 * Tells the operator of calls that fail for their set-up. No breaker counts these, so without an
 * alert every payment could fail unseen. The allowlist and adapter faults raise their own.
 */
final class CallAlerts {
  private final Alerts alerts;

  CallAlerts(Alerts alerts) {
    this.alerts = alerts;
  }

  /** For an outcome that the adapter gave. */
  void onOutcome(OutboundCall call, Outcome outcome) {
    if (outcome instanceof Outcome.NotSent notSent) {
      switch (notSent.cause()) {
        case POLICY -> raise(Alert.SECURE_PROXY_REFUSED, call, notSent.reason());
        case CREDENTIALS -> raise(Alert.CREDENTIALS_REJECTED, call, notSent.reason());
        case UNAVAILABLE -> {}
      }
    }
  }

  void onFailure(OutboundCall call, CallFailure failure) {
    switch (failure.kind()) {
      case REFUSED_BY_PROXY -> raise(Alert.SECURE_PROXY_REFUSED, call, failure.reason());
      case UNAUTHORIZED -> raise(Alert.CREDENTIALS_REJECTED, call, failure.reason());
      case INVALID -> raise(Alert.REQUEST_INVALID, call, failure.reason());
      case REFUSED, HELD_BACK, UNREACHABLE, LOST -> {}
    }
  }

  private void raise(Alert alert, OutboundCall call, String reason) {
    // With no payment it is a probe, and a stranger's wrong password is no cause for alarm.
    if (call.paymentId() == null) {
      return;
    }
    String acquirer = call.account().acquirer().name();
    String what =
        alert == Alert.CREDENTIALS_REJECTED
            ? acquirer + " rejects the credentials of merchant " + call.merchant()
            : "A call to " + acquirer + " for merchant " + call.merchant() + " was not sent";
    alerts.raise(alert, what + ": " + reason);
  }
}
