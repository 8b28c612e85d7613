package io.cardlane.e2e;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import io.cardlane.sandbox.Purchase;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** An acquirer inside the test, for the flows that the sandbox's acquirers do not have. */
public final class ScriptedAdapter implements Adapter {
  static final List<PaymentMethod> METHODS =
      PaymentMethod.listOf("RedirectPay", "AppPay", "BankInvoice");
  static final String SIGNATURE = "signed-by-the-acquirer";
  static final String INVOICE_LINE = "23790504004199031316957008109209176900000019900";

  private final Set<Trait> traits;
  private final Map<String, Authorization> byOrder = new ConcurrentHashMap<>();
  private final Set<String> paid = ConcurrentHashMap.newKeySet();

  public ScriptedAdapter(Set<Trait> traits) {
    this.traits = traits;
  }

  Authorization received(Purchase purchase) {
    return byOrder.get(purchase.request().path("orderId").asText());
  }

  /** Tells nobody: only a look-up finds it. */
  void pay(Purchase purchase) {
    paid.add(received(purchase).reference());
  }

  @Override
  public Capabilities capabilities() {
    return new Capabilities(METHODS, Set.of(), 1, Duration.ZERO, traits);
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
    byOrder.put(payment.orderId(), payment);
    String page = "https://bank.example/pay/" + payment.reference();
    ShopperAction action =
        switch (payment.method().name()) {
          case "AppPay" -> new ShopperAction.PaymentApp("bank.challenge", "{\"step\":1}");
          case "BankInvoice" -> new ShopperAction.Invoice(page, INVOICE_LINE, "2".repeat(44));
          default -> new ShopperAction.Redirect(page);
        };
    return Exchange.done(new Outcome.Pending(receipt(payment.reference()), action));
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    return Exchange.done(new Outcome.Approved(receipt(operation.reference())));
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    Receipt receipt = receipt(charge.reference());
    return Exchange.done(
        paid.contains(charge.reference())
            ? new Outcome.Approved(receipt, charge.amount(), true)
            : new Outcome.Pending(receipt, null));
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    return perform(caller, operation);
  }

  @Override
  public Exchange probe(Caller caller) {
    return Exchange.done(new Outcome.Approved(Receipt.NONE));
  }

  @Override
  public Webhook.Reading read(Caller caller, Webhook webhook) {
    if (!webhook.header("x-signature").orElse("").equals(SIGNATURE)) {
      return new Webhook.Rejected("the signature is wrong");
    }
    JsonNode event = webhook.json();
    if (!event.isObject()) {
      return new Webhook.Malformed("the body is not a JSON object");
    }
    if (!event.has("paid")) {
      return new Webhook.Accepted(List.of(), "[ignored]");
    }
    String reference = event.path("paid").asText();
    Money amount = Money.of(event.path("amount").asText(), "BRL");
    Notice.News news =
        new Notice.Authorized(new Outcome.Approved(receipt(reference), amount, true), amount);
    return new Webhook.Accepted(
        List.of(new Notice("paid-" + reference, reference, null, news)), "[accepted]");
  }

  private static Receipt receipt(String reference) {
    return new Receipt("bank-" + reference, "A1", "77", Map.of());
  }
}
