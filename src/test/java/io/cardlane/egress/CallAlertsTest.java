package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.POLICY;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.model.Alert;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each way in which every card can fail with no breaker opening. */
class CallAlertsTest extends EgressRig {
  @ParameterizedTest
  @CsvSource({
    "400, SECURE_PROXY_REFUSED",
    "403, SECURE_PROXY_REFUSED",
    "401, CREDENTIALS_REJECTED"
  })
  void secureProxyTurnsTheCardAway(int status, Alert expected) {
    gateway.on("/pay/hidden/proxy", Peer.json(status, "destination not allowed"));

    Outcome outcome =
        run(Exchange.send(chargeCall(), reply -> Outcomes.unrecognized(reply, Lane.SECURE)));

    assertThat(outcome).isInstanceOf(Outcome.NotSent.class);
    assertThat(alerts).containsExactly(expected);
  }

  @Test
  void secureProxyMakesNoCustomToken() {
    gateway.on("/pay/hidden/tokens", Peer.json(403, ""));

    assertNotSent(
        run(new Exchange.CustomToken("sign", Body.object(), token -> charge())),
        POLICY,
        "HTTP 403");

    assertThat(alerts).containsExactly(Alert.SECURE_PROXY_REFUSED);
  }

  @Test
  void aCredentialCannotGoInAHeader() {
    assertNotSent(
        run(Exchange.send(chargeCall().header("Key", "a\nb"), EgressRig::read)),
        POLICY,
        "line break");

    assertThat(alerts).containsExactly(Alert.REQUEST_INVALID);
  }

  @Test
  void ourOwnAllowlistIsNotTakenForSecureProxy() {
    add(allow("secure", Lane.SECURE, api("/v2/charges")));

    assertNotSent(run(charge()), POLICY, "no secure entry");

    assertThat(alerts).containsExactly(Alert.DESTINATION_REFUSED);
  }
}
