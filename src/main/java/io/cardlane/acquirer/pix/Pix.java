package io.cardlane.acquirer.pix;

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
import io.cardlane.acquirer.OAuthGrant;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.Text;
import io.cardlane.acquirer.Webhook;
import io.cardlane.acquirer.WebhookRegistry;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Builds the calls of the Pix API. The payer pushes the money, so nothing is held or captured. */
final class Pix implements Adapter {
  private static final Capabilities CAPABILITIES =
      new Capabilities(
          List.of(PaymentMethod.PIX),
          Set.of("BRL"),
          1,
          Duration.ZERO,
          Set.of(
              Trait.PROVES_ABSENCE,
              Trait.IDEMPOTENT_AUTHORIZATIONS,
              Trait.IDEMPOTENT_OPERATIONS,
              Trait.REFUNDS,
              Trait.WEBHOOKS));
  private static final Credentials.Form KEY =
      new Credentials.Form(
          "pixKey",
          "\\d{11}|[0-9A-Z]{12}\\d{2}|\\+[1-9]\\d{7,14}|[^@\\s]+@[^@\\s]+|\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}",
          "a CPF or CNPJ with no punctuation, a phone number like +5511999990000, an e-mail address or a random key");

  private final String api;
  private final PixToken token;

  Pix(String api, PixToken token) {
    this.api = api;
    this.token = token;
  }

  @Override
  public Capabilities capabilities() {
    return CAPABILITIES;
  }

  @Override
  public List<Endpoint> endpoints() {
    return List.of(
        new Endpoint(Lane.DIRECT, "POST", token.url(), "OAuth token"),
        new Endpoint(Lane.DIRECT, "PUT", api + "/cob/*", "Pix charge"),
        new Endpoint(Lane.DIRECT, "GET", api + "/cob/*", "Charge look-up"),
        new Endpoint(Lane.DIRECT, "PATCH", api + "/cob/*", "Removal of an unpaid charge"),
        new Endpoint(Lane.DIRECT, "PUT", api + "/pix/*/devolucao/*", "Refund"),
        new Endpoint(Lane.DIRECT, "GET", api + "/pix/*/devolucao/*", "Refund look-up"));
  }

  @Override
  public List<Field> credentials() {
    return List.of(
        new Field("clientId", Role.ACCOUNT, true, "The application's client id"),
        new Field(
            "clientSecret", Role.SECRET, token.usesSecret(), "The application's client secret"),
        new Field("pixKey", Role.SETTING, true, "The Pix key that receives the money"),
        new Field("softDescriptor", Role.SETTING, false, "The store's name, shown to the payer"),
        new Field(
            "headers", Role.SECRET, false, "Headers that the PSP wants, as name=value&name=value"),
        new Field(
            "query", Role.SECRET, false, "Query parameters that the PSP wants, in the same form"));
  }

  @Override
  public List<Credentials.Form> credentialForms() {
    return Stream.concat(
            Stream.of(
                new Credentials.Form("clientId", "[!-~]+", "written with no spaces"),
                new Credentials.Form("clientSecret", "[!-~]+", "written with no spaces"),
                KEY),
            PixAdditions.FORMS.stream())
        .toList();
  }

  @Override
  public Optional<WebhookRegistry> webhookRegistry() {
    return Optional.of(new PixWebhookRegistry(api));
  }

  @Override
  public Optional<OAuthGrant> oauth(Credentials credentials) {
    return Optional.of(token.grant(credentials));
  }

  @Override
  public Exchange authorize(Caller caller, Authorization payment) {
    if (payment.verificationOnly()) {
      return Exchange.done(new Outcome.Declined("not-verifiable", "A Pix has no card to check"));
    }
    long seconds = Duration.between(caller.now(), payment.expiresAt()).toSeconds();
    String url = chargeUrl(payment.reference());
    Function<Reply, Outcome> state = reply -> PixReplies.charge(reply, caller);
    if (seconds <= 0) {
      // This may be a resend, of a charge that exists.
      return PixAdditions.on(
          caller.credentials(),
          PixExchanges.then(
              PixExchanges.read(url, state),
              found ->
                  Exchange.done(
                      found instanceof Outcome.Absent
                          ? new Outcome.Declined("expired", "The time to pay has passed")
                          : found)));
    }
    // The payer is left out: it is optional, restricts nothing, and a mistyped CPF would be
    // refused.
    ObjectNode body = Body.object().put("chave", caller.credentials().get("pixKey"));
    body.putObject("calendario").put("expiracao", (int) Math.min(seconds, Integer.MAX_VALUE));
    body.putObject("valor").put("original", payment.amount().amount().toPlainString());
    String note = payment.softDescriptor(caller.credentials()) + " Pedido " + payment.orderId();
    body.put("solicitacaoPagador", Text.clip(note, 140));
    return PixAdditions.on(
        caller.credentials(),
        PixExchanges.sendOrRead(
            DirectCall.command("PUT", url).body(Body.json(body)), state, state));
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    String url = chargeUrl(operation.charge().reference());
    Exchange exchange =
        switch (operation.kind()) {
          case CAPTURE -> noCapture();
          case CANCEL ->
              PixExchanges.sendOrRead(
                  DirectCall.command("PATCH", url)
                      .body(Body.json(Body.object().put("status", PixReplies.REMOVED_BY_US))),
                  reply -> PixReplies.removal(reply, caller, operation.charge()),
                  reply -> PixReplies.refusedRemoval(reply, caller, operation.charge()));
          case REFUND -> new PixRefund(api, url, operation).send();
        };
    return PixAdditions.on(caller.credentials(), exchange);
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    if (charge.seeksAbandonedAttempt()) {
      // A txid names one charge, however often it is sent.
      return Exchange.done(new Outcome.Absent());
    }
    return PixAdditions.on(
        caller.credentials(),
        PixExchanges.read(
            chargeUrl(charge.reference()), reply -> PixReplies.charge(reply, caller, charge)));
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    String url = chargeUrl(operation.charge().reference());
    Exchange exchange =
        switch (operation.kind()) {
          case CAPTURE -> noCapture();
          case CANCEL ->
              PixExchanges.read(
                  url, reply -> PixReplies.removal(reply, caller, operation.charge()));
          case REFUND -> new PixRefund(api, url, operation).find();
        };
    return PixAdditions.on(caller.credentials(), exchange);
  }

  @Override
  public Exchange totals(Caller caller, Charge charge) {
    return PixAdditions.on(
        caller.credentials(),
        Exchange.send(DirectCall.query("GET", chargeUrl(charge.reference())), PixReplies::totals));
  }

  @Override
  public Exchange probe(Caller caller) {
    if (!token.usesSecret() && caller.credentials().find("clientSecret").isPresent()) {
      // Passthrough takes a successful probe as proof of the secret.
      return Exchange.done(
          new Outcome.NotSent(
              Outcome.Cause.CREDENTIALS,
              "with tokenAuth: certificate, no clientSecret can be checked"));
    }
    return PixAdditions.on(
        caller.credentials(),
        Exchange.send(
            DirectCall.query("GET", chargeUrl("0000000000000000")),
            reply ->
                PixErrors.isNotFound(reply)
                    ? new Outcome.Approved(Receipt.NONE)
                    : PixErrors.cannotTell(reply)));
  }

  @Override
  public Webhook.Reading read(Caller caller, Webhook webhook) {
    return PixWebhooks.read(webhook);
  }

  private static Exchange noCapture() {
    return Exchange.done(new Outcome.Declined("not-paid", "There is no paid Pix to capture"));
  }

  private String chargeUrl(String reference) {
    return api + "/cob/" + Text.escape(Txid.of(reference));
  }
}
