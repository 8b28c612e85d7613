package example.acme;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.model.Card;
import io.cardlane.model.Lane;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** An imaginary acquirer. It files each request under our reference, and tells its state. */
record Acme(String api) implements Adapter {
  @Override
  public Capabilities capabilities() {
    return new Capabilities(
        PaymentMethod.listOf("Visa", "Mastercard"),
        Set.of("BRL"),
        1,
        Duration.ofMinutes(2),
        Set.of(Trait.PROVES_ABSENCE, Trait.REFUNDS));
  }

  @Override
  public List<Endpoint> endpoints() {
    return List.of(
        new Endpoint(Lane.SECURE, "POST", api + "/charges", "Authorise"),
        new Endpoint(Lane.DIRECT, "POST", api + "/operations", "Capture, cancel and refund"),
        new Endpoint(Lane.DIRECT, "GET", api + "/requests", "Look up"),
        new Endpoint(Lane.DIRECT, "GET", api + "/account", "Check the credentials"));
  }

  @Override
  public List<Credentials.Field> credentials() {
    return List.of(
        new Credentials.Field(
            "account", Credentials.Role.ACCOUNT, true, "The store's account at Acme"),
        new Credentials.Field("key", Credentials.Role.SECRET, true, "Its API key"));
  }

  @Override
  public Exchange authorize(Caller caller, Authorization payment) {
    Card card = payment.card();
    if (card == null) {
      return Outcomes.noCard();
    }
    ObjectNode body = request(payment.reference(), payment.amount());
    body.putObject("card").put("month", card.expiryMonth()).put("year", card.expiryYear());
    SecureCall call =
        new SecureCall(api + "/charges", Body.json(body))
            .card("/card/number", card.number())
            .card("/card/cvv", card.securityCode())
            .header("X-Key", key(caller));
    return Exchange.send(call, reply -> outcome(reply, Lane.SECURE));
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    ObjectNode body =
        request(operation.reference(), operation.amount())
            .put("kind", operation.kind().name().toLowerCase(Locale.ROOT))
            .put("charge", operation.charge().reference());
    DirectCall call = DirectCall.command("POST", api + "/operations").body(Body.json(body));
    return Exchange.send(call.header("X-Key", key(caller)), reply -> outcome(reply, Lane.DIRECT));
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    return Exchange.send(find(caller, charge.reference()), reply -> charge.asSought(found(reply)));
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    return Exchange.send(find(caller, operation.reference()), Acme::found);
  }

  @Override
  public Exchange probe(Caller caller) {
    return Exchange.send(get(caller, "/account"), reply -> outcome(reply, Lane.DIRECT));
  }

  private DirectCall find(Caller caller, String reference) {
    return get(caller, "/requests?reference=" + reference);
  }

  private DirectCall get(Caller caller, String path) {
    return DirectCall.query("GET", api + path).header("X-Key", key(caller));
  }

  private static String key(Caller caller) {
    return caller.credentials().get("account") + ":" + caller.credentials().get("key");
  }

  private static ObjectNode request(String reference, Money amount) {
    return Body.object().put("reference", reference).put("cents", amount.minorUnits());
  }

  private static Outcome found(Reply reply) {
    return state(reply).equals("never-seen") ? new Outcome.Absent() : outcome(reply, Lane.DIRECT);
  }

  private static Outcome outcome(Reply reply, Lane lane) {
    Receipt receipt = Receipt.of(Fields.id(reply.json().path("id")));
    return switch (state(reply)) {
      case "ok" -> new Outcome.Approved(receipt);
      case "refused" -> Outcomes.declined("refused", receipt);
      default -> Outcomes.unrecognized(reply, lane);
    };
  }

  private static String state(Reply reply) {
    return Fields.code(reply.json().path("state"));
  }
}
