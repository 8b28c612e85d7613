package io.cardlane.acquirer.adyen;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Credentials.Field;
import io.cardlane.acquirer.Credentials.Role;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.acquirer.StatementLayout;
import io.cardlane.acquirer.Text;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.Card;
import io.cardlane.model.Lane;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Builds Adyen's calls. */
final class Adyen implements Adapter {
  /** How long a webhook is awaited before an unknown authorisation is cancelled by reference. */
  private static final Duration WEBHOOK_WAIT = Duration.ofMinutes(10);

  private static final Capabilities CAPABILITIES =
      new Capabilities(
          PaymentMethod.listOf(
              "Visa",
              "Mastercard",
              "American Express",
              "Discover",
              "Diners",
              "JCB",
              "Elo",
              "Hipercard",
              "Cartes Bancaires (CB)"),
          Set.of(),
          24,
          WEBHOOK_WAIT,
          Set.of(
              Trait.IDEMPOTENT_AUTHORIZATIONS,
              Trait.IDEMPOTENT_OPERATIONS,
              Trait.REFUNDS,
              Trait.WALLETS,
              Trait.WEBHOOKS));
  private static final List<Field> CREDENTIALS =
      List.of(
          new Field("merchantAccount", Role.ACCOUNT, true, "The merchant account's name"),
          new Field("apiKey", Role.SECRET, true, "An API key with the API PCI Payments role"),
          new Field(
              "hmacKey", Role.SECRET, true, "The standard webhook's HMAC key, in hexadecimal"),
          new Field(
              "previousHmacKey",
              Role.SECRET,
              false,
              "The key before it, while a change takes effect"),
          new Field("softDescriptor", Role.SETTING, false, "Statement text"));

  private static final String HMAC_KEY = "\\p{XDigit}{64}";

  private final String api;

  Adyen(String api) {
    this.api = api;
  }

  @Override
  public Capabilities capabilities() {
    return CAPABILITIES;
  }

  @Override
  public List<Endpoint> endpoints() {
    return List.of(
        new Endpoint(Lane.SECURE, "POST", api + "/payments", "Card authorisation"),
        new Endpoint(Lane.DIRECT, "POST", api + "/payments/*/captures", "Capture"),
        new Endpoint(Lane.DIRECT, "POST", api + "/payments/*/cancels", "Cancel"),
        new Endpoint(Lane.DIRECT, "POST", api + "/payments/*/refunds", "Refund"),
        new Endpoint(Lane.DIRECT, "POST", api + "/cancels", "Cancel by reference"),
        new Endpoint(Lane.DIRECT, "POST", api + "/paymentMethods", "Credentials check"));
  }

  @Override
  public List<Field> credentials() {
    return CREDENTIALS;
  }

  /** No call can test an HMAC key, and with a bad one no capture is ever confirmed. */
  @Override
  public List<Credentials.Form> credentialForms() {
    return List.of(
        new Credentials.Form("merchantAccount", "\\S+", "the account's name, with no spaces"),
        new Credentials.Form("apiKey", "[!-~]+", "one line with no spaces"),
        new Credentials.Form("hmacKey", HMAC_KEY, "64 hexadecimal digits"),
        new Credentials.Form("previousHmacKey", HMAC_KEY, "64 hexadecimal digits"));
  }

  @Override
  public Exchange authorize(Caller caller, Authorization payment) {
    Card card = payment.card();
    ObjectNode amount = AdyenAmounts.write(payment.amount());
    if (card == null) {
      return Outcomes.noCard();
    }
    if (amount == null) {
      return Outcomes.inexpressible(payment.amount());
    }
    ObjectNode body =
        body(caller)
            .put("reference", payment.reference())
            .put("returnUrl", payment.returnUrl())
            .put("shopperInteraction", "Ecommerce")
            .put("channel", "Web");
    body.set("amount", amount);
    body.putObject("additionalData").put("manualCapture", "true");
    if (payment.installments() > 1) {
      body.putObject("installments").put("value", payment.installments());
    }
    Text.putIfAny(body, "merchantOrderReference", Text.clip(payment.orderId(), 1000));
    Text.putIfAny(
        body, "shopperStatement", Text.plain(payment.softDescriptor(caller.credentials()), 22));
    describe(card, body);
    SecureCall call =
        new SecureCall(api + "/payments", Body.json(body))
            .card("/paymentMethod/number", card.number())
            .card("/paymentMethod/holderName", card.holder())
            .card("/paymentMethod/cvc", card.securityCode())
            .header("X-API-Key", caller.credentials().get("apiKey"))
            .header("Idempotency-Key", payment.reference());
    return Exchange.send(call, AdyenReplies::authorization);
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    Charge charge = operation.charge();
    String id = charge.receipt().id();
    boolean cancel = operation.kind() == OperationKind.CANCEL;
    if (id == null) {
      return cancel ? cancelByReference(caller, charge, operation.reference()) : Outcomes.unnamed();
    }
    ObjectNode body = body(caller).put("reference", operation.reference());
    if (!cancel) {
      ObjectNode amount = AdyenAmounts.write(operation.amount());
      if (amount == null) {
        return Outcomes.inexpressible(operation.amount());
      }
      body.set("amount", amount);
    }
    String url = api + "/payments/" + Text.escape(id) + "/" + operation.kind().label() + "s";
    return Exchange.send(
        post(caller, url, operation.reference(), body),
        reply -> AdyenReplies.received(reply, receipt -> new Outcome.Pending(receipt, null)));
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    return Exchange.done(new Outcome.Unknown("Adyen has no look-up; its webhook decides"));
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    return operation.receipt().id() == null
        ? lookUp(caller, operation.charge())
        : Exchange.done(new Outcome.Pending(operation.receipt(), null));
  }

  @Override
  public Exchange reverse(Caller caller, Charge charge) {
    return cancelByReference(caller, charge, charge.reference() + "R");
  }

  @Override
  public Optional<StatementLayout> statementLayout() {
    return Optional.of(AdyenStatement.LAYOUT);
  }

  @Override
  public Exchange probe(Caller caller) {
    DirectCall call =
        DirectCall.query("POST", api + "/paymentMethods")
            .header("X-API-Key", caller.credentials().get("apiKey"))
            .body(Body.json(body(caller)));
    return Exchange.send(
        call,
        reply ->
            reply.isSuccess() && reply.json().has("paymentMethods")
                ? new Outcome.Approved(Receipt.NONE)
                : Outcomes.cannotTell(AdyenReplies.error(reply, Lane.DIRECT)));
  }

  @Override
  public Webhook.Reading read(Caller caller, Webhook webhook) {
    return AdyenWebhooks.read(caller.credentials(), webhook);
  }

  /**
   * There may be nothing to cancel, so acceptance is enough; a later authorisation has its webhook.
   */
  private Exchange cancelByReference(Caller caller, Charge charge, String reference) {
    ObjectNode body =
        body(caller).put("reference", reference).put("paymentReference", charge.reference());
    return Exchange.send(
        post(caller, api + "/cancels", reference, body),
        reply -> AdyenReplies.received(reply, Outcome.Approved::new));
  }

  private static void describe(Card card, ObjectNode body) {
    ObjectNode method =
        body.putObject("paymentMethod")
            .put("type", "scheme")
            .put("expiryMonth", (card.expiryMonth() < 10 ? "0" : "") + card.expiryMonth())
            .put("expiryYear", Integer.toString(card.expiryYear()));
    Card.Wallet wallet = card.wallet();
    if (wallet != null) {
      method.put(
          "brand",
          wallet.origin().toLowerCase(Locale.ROOT).contains("apple") ? "applepay" : "googlepay");
      body.putObject("mpiData")
          .put("cavv", wallet.cryptogram().reveal())
          .put("eci", requireNonNullElse(wallet.eci(), "07"))
          .put("directoryResponse", "Y")
          .put("authenticationResponse", "Y");
    }
  }

  private static ObjectNode body(Caller caller) {
    return Body.object().put("merchantAccount", caller.credentials().get("merchantAccount"));
  }

  private static DirectCall post(
      Caller caller, String url, String idempotencyKey, ObjectNode body) {
    return DirectCall.command("POST", url)
        .header("X-API-Key", caller.credentials().get("apiKey"))
        .header("Idempotency-Key", idempotencyKey)
        .body(Body.json(body));
  }
}
