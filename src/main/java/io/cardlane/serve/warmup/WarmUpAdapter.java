package io.cardlane.serve.warmup;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** Authorises a card in the way that real adapters do, and nothing else. */
record WarmUpAdapter(String api) implements Adapter {
  private static final Exchange NOT_OFFERED = Exchange.done(new Outcome.Unknown("not offered"));

  @Override
  public Capabilities capabilities() {
    return new Capabilities(PaymentMethod.listOf("Visa"), Set.of(), 1, Duration.ZERO, Set.of());
  }

  @Override
  public List<Endpoint> endpoints() {
    return List.of();
  }

  @Override
  public List<Credentials.Field> credentials() {
    return List.of();
  }

  @Override
  public Exchange authorize(Caller caller, Authorization payment) {
    ObjectNode body =
        Body.object()
            .put("reference", payment.reference())
            .put("amount", payment.amount().minorUnits());
    return Exchange.send(
        new SecureCall(api + "/charges", Body.json(body))
            .card("/number", requireNonNull(payment.card()).number()),
        reply -> new Outcome.Approved(Receipt.of(Fields.id(reply.json().path("id")))));
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    return NOT_OFFERED;
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    return NOT_OFFERED;
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    return NOT_OFFERED;
  }

  @Override
  public Exchange probe(Caller caller) {
    return NOT_OFFERED;
  }
}
