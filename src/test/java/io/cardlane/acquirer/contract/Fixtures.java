package io.cardlane.acquirer.contract;

import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Credentials;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * An acquirer's side of the wire, for any adapter that claims to speak to it.
 *
 * @param receipt what the ledger holds of an approved payment
 * @param cases the first of each step is its plain success
 */
public record Fixtures(
    Map<String, String> credentials, PaymentMethod method, Receipt receipt, List<Case> cases) {
  public Caller caller() {
    return new Caller(Step.PROBE.that("").credentialsOf(this), Case.NOW);
  }

  /** A caller with one credential changed, or removed if the value is null. */
  public Caller caller(String name, String value) {
    Map<String, Secret> values = new HashMap<>(caller().credentials().values());
    values.compute(name, (key, old) -> value == null ? null : new Secret(value));
    return new Caller(new Credentials(values), Case.NOW);
  }
}
