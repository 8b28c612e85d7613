package io.cardlane.acquirer.rede;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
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
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.OAuthGrant;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.SecureCall;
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
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Builds Rede's calls. */
final class Rede implements Adapter {
  private static final Capabilities CAPABILITIES =
      new Capabilities(
          PaymentMethod.listOf(
              "Visa",
              "Mastercard",
              "American Express",
              "Elo",
              "Hipercard",
              "Hiper",
              "Diners",
              "JCB",
              "Visa Electron",
              "Maestro",
              "Mastercard Debit",
              "VirtualDebitElo"),
          Set.of("BRL"),
          12,
          Duration.ZERO,
          Set.of(Trait.PROVES_ABSENCE, Trait.REFUNDS, Trait.WALLETS));
  private static final List<Field> CREDENTIALS =
      List.of(
          new Field(
              "clientId",
              Role.ACCOUNT,
              true,
              "The merchant number (PV), or the sandbox's client id"),
          new Field("clientSecret", Role.SECRET, true, "The integration key"),
          new Field(
              "softDescriptor", Role.SETTING, false, "Statement text, if Rede has enabled it"));
  private static final Pattern LEADING_ZEROS = Pattern.compile("^0+(?=\\d+$)");

  private final String transactions;
  private final String tokenUrl;
  private final boolean live;

  Rede(String transactions, String tokenUrl, boolean live) {
    this.transactions = transactions;
    this.tokenUrl = tokenUrl;
    this.live = live;
  }

  @Override
  public Capabilities capabilities() {
    return CAPABILITIES;
  }

  @Override
  public List<Endpoint> endpoints() {
    return List.of(
        new Endpoint(Lane.SECURE, "POST", transactions, "Card authorisation"),
        new Endpoint(Lane.DIRECT, "POST", tokenUrl, "OAuth token"),
        new Endpoint(Lane.DIRECT, "GET", transactions, "Look-up by reference"),
        new Endpoint(Lane.DIRECT, "GET", transactions + "/*", "Look-up by id"),
        new Endpoint(Lane.DIRECT, "PUT", transactions + "/*", "Capture"),
        new Endpoint(Lane.DIRECT, "POST", transactions + "/*/refunds", "Cancel and refund"),
        new Endpoint(Lane.DIRECT, "GET", transactions + "/*/refunds", "Refund look-up"));
  }

  @Override
  public List<Field> credentials() {
    return CREDENTIALS;
  }

  @Override
  public List<Credentials.Form> credentialForms() {
    return List.of(
        live
            ? new Credentials.Form("clientId", "\\d+", "the merchant number (PV), in digits")
            : new Credentials.Form("clientId", "[!-~]+", "written with no spaces"),
        new Credentials.Form("clientSecret", "[!-~]+", "written with no spaces"));
  }

  @Override
  public Optional<OAuthGrant> oauth(Credentials credentials) {
    // Statements print the PV with leading zeros, which the live token endpoint refuses.
    String typed = credentials.get("clientId");
    String client = live ? LEADING_ZEROS.matcher(typed).replaceFirst("") : typed;
    return Optional.of(
        OAuthGrant.clientCredentials(tokenUrl, client, credentials.get("clientSecret")));
  }

  @Override
  public Exchange authorize(Caller caller, Authorization payment) {
    Card card = payment.card();
    if (card == null) {
      return Outcomes.noCard();
    }
    boolean check = payment.verificationOnly();
    boolean debit = payment.method().kind() == PaymentMethod.Kind.DEBIT;
    ObjectNode body =
        Body.object()
            .put("capture", debit && !check)
            .put("kind", debit ? "debit" : "credit")
            .put("reference", payment.reference())
            .put("amount", check ? 0 : payment.amount().minorUnits())
            .put("expirationMonth", card.expiryMonth())
            .put("expirationYear", card.expiryYear());
    if (payment.installments() > 1 && !debit && !check) {
      body.put("installments", payment.installments());
    }
    Text.putIfAny(
        body, "softDescriptor", Text.plain(payment.softDescriptor(caller.credentials()), 18));
    if (card.wallet() != null) {
      body.put("tokenCryptogram", card.wallet().cryptogram().reveal());
    } else if (debit && !check) {
      authenticate(body, payment);
    }
    SecureCall call =
        new SecureCall(transactions, Body.json(body))
            .card("/cardNumber", card.number())
            .card("/cardholderName", card.holder())
            .card("/securityCode", card.securityCode());
    return Exchange.send(call, reply -> RedeReplies.authorization(reply, debit));
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    Receipt charge = operation.charge().receipt();
    if (charge.id() == null) {
      // Only a 3-D Secure challenge is pending with no tid. It holds nothing and is left to lapse,
      // and a late payment is watched for.
      return operation.kind() == OperationKind.CANCEL
          ? Exchange.done(new Outcome.Approved(Receipt.NONE))
          : Outcomes.unnamed();
    }
    Body amount = Body.json(Body.object().put("amount", operation.amount().minorUnits()));
    String url = transactions + "/" + Text.escape(charge.id());
    return operation.kind() == OperationKind.CAPTURE
        ? Exchange.send(DirectCall.command("PUT", url).body(amount), RedeReplies::capture)
        : Exchange.send(
            DirectCall.command("POST", url + "/refunds").body(amount),
            reply -> RedeReplies.refund(reply, operation.kind()));
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    return Exchange.send(
        query(charge), reply -> charge.asSought(RedeLookUps.authorization(reply, charge)));
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    String tid = operation.charge().receipt().id();
    if (operation.kind() == OperationKind.REFUND && tid != null) {
      DirectCall refunds =
          DirectCall.query("GET", transactions + "/" + Text.escape(tid) + "/refunds");
      return Exchange.send(refunds, reply -> RedeLookUps.refund(reply, operation));
    }
    return Exchange.send(
        query(operation.charge()), reply -> RedeLookUps.operation(reply, operation));
  }

  @Override
  public Exchange totals(Caller caller, Charge charge) {
    return charge.receipt().id() == null
        ? Exchange.done(new Outcome.Unknown("Rede has given this payment no id"))
        : Exchange.send(query(charge), reply -> RedeTotals.of(reply, charge));
  }

  @Override
  public Exchange probe(Caller caller) {
    return Exchange.send(byReference("CARDLANEPROBE"), RedeLookUps::probe);
  }

  /** Rede's one callback, a refund's result, is unsigned. */
  @Override
  public Webhook.Reading read(Caller caller, Webhook webhook) {
    JsonNode event = webhook.json();
    if (!event.isObject()) {
      return new Webhook.Malformed("the body is not a JSON object");
    }
    if (!event.path("type").asText().equalsIgnoreCase("refund")) {
      return new Webhook.Accepted(List.of(), "");
    }
    String tid = Fields.id(event.path("tid"));
    if (tid == null) {
      return new Webhook.Malformed("the refund event has no tid");
    }
    String eventId =
        tid + ":" + Fields.id(event.path("refundId")) + ":" + Fields.code(event.path("status"));
    return new Webhook.Accepted(List.of(new Notice(eventId, null, tid, new Notice.Hint())), "");
  }

  /** Rede requires a browser's details, of which VTEX passes none, so fixed ones stand in. */
  private static void authenticate(ObjectNode body, Authorization payment) {
    String returnUrl = payment.returnUrl();
    ObjectNode secure =
        body.putObject("threeDSecure")
            .put("embedded", true)
            .put("onFailure", "decline")
            .put("userAgent", "Mozilla/5.0");
    Text.putIfAny(secure, "ipAddress", Text.clip(payment.buyer().ipAddress(), 45));
    secure
        .putObject("device")
        .put("colorDepth", 24)
        .put("deviceType3ds", "BROWSER")
        .put("javaEnabled", false)
        .put("language", "pt-BR")
        .put("screenHeight", 500)
        .put("screenWidth", 500)
        .put("timeZoneOffset", 3);
    ArrayNode urls = body.putArray("urls");
    urls.addObject().put("kind", "threeDSecureSuccess").put("url", returnUrl);
    urls.addObject().put("kind", "threeDSecureFailure").put("url", returnUrl);
  }

  private DirectCall query(Charge charge) {
    String tid = charge.receipt().id();
    return tid == null
        ? byReference(charge.reference())
        : DirectCall.query("GET", transactions + "/" + Text.escape(tid));
  }

  private DirectCall byReference(String reference) {
    return DirectCall.query("GET", transactions + "?reference=" + Text.escape(reference));
  }
}
