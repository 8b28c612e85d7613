package io.cardlane.acquirer.stripe;

import com.fasterxml.jackson.databind.JsonNode;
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
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.LookUp;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.acquirer.StatementLayout;
import io.cardlane.acquirer.Text;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.Card;
import io.cardlane.model.Lane;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;

/** Builds Stripe's calls. */
final class Stripe implements Adapter {
  /** How far the search index may lag during an outage. */
  private static final Duration ABSENT_AFTER = Duration.ofHours(1);

  private static final Capabilities CAPABILITIES =
      new Capabilities(
          PaymentMethod.listOf(
              "Visa", "Mastercard", "American Express", "Discover", "Diners", "JCB"),
          Set.of(),
          1,
          ABSENT_AFTER,
          Set.of(
              Trait.PROVES_ABSENCE,
              Trait.IDEMPOTENT_AUTHORIZATIONS,
              Trait.IDEMPOTENT_OPERATIONS,
              Trait.REFUNDS,
              Trait.WEBHOOKS));
  private static final List<Field> CREDENTIALS =
      List.of(
          new Field("accountId", Role.ACCOUNT, true, "The account's id, acct_..."),
          new Field("secretKey", Role.SECRET, true, "A secret or restricted key, sk_... or rk_..."),
          new Field(
              "webhookSecret",
              Role.SECRET,
              false,
              "The webhook endpoint's signing secret, whsec_..."),
          new Field(
              "softDescriptor",
              Role.SETTING,
              false,
              "Statement text, shown after the account's prefix"));

  private final StripeApi api;
  private final StripeLookUps lookUps;
  private final boolean live;

  Stripe(StripeApi api, boolean live) {
    this.api = api;
    this.lookUps = new StripeLookUps(api);
    this.live = live;
  }

  @Override
  public Capabilities capabilities() {
    return CAPABILITIES;
  }

  @Override
  public List<Endpoint> endpoints() {
    return List.of(
        new Endpoint(Lane.SECURE, "POST", api.intents(), "Card authorisation"),
        new Endpoint(Lane.DIRECT, "GET", api.intents(), "Look-up by time"),
        new Endpoint(Lane.DIRECT, "GET", api.intents() + "/*", "Look-up by id, and search"),
        new Endpoint(Lane.DIRECT, "POST", api.intents() + "/*/capture", "Capture"),
        new Endpoint(Lane.DIRECT, "POST", api.intents() + "/*/cancel", "Cancel"),
        new Endpoint(Lane.DIRECT, "POST", api.refunds(), "Refund"),
        new Endpoint(Lane.DIRECT, "GET", api.refunds(), "Refund look-up"));
  }

  @Override
  public List<Field> credentials() {
    return CREDENTIALS;
  }

  @Override
  public List<Credentials.Form> credentialForms() {
    String mode = live ? "live" : "test";
    return List.of(
        new Credentials.Form("accountId", "acct_\\w+", "an id that starts with acct_"),
        new Credentials.Form(
            "secretKey",
            "[sr]k_" + mode + "_\\w+",
            "a key that starts with sk_" + mode + "_ or rk_" + mode + "_"),
        new Credentials.Form(
            "webhookSecret", "whsec_\\S+", "a signing secret that starts with whsec_"));
  }

  @Override
  public Exchange authorize(Caller caller, Authorization payment) {
    Card card = payment.card();
    // Stripe takes no zero amount, so a card check holds one whole unit.
    boolean nominal = payment.verificationOnly() && payment.amount().isZero();
    Money amount =
        nominal ? new Money(BigDecimal.ONE, payment.amount().currency()) : payment.amount();
    OptionalLong units = StripeAmounts.units(amount);
    if (card == null) {
      return Outcomes.noCard();
    }
    if (units.isEmpty()) {
      return Outcomes.inexpressible(amount);
    }
    if (isOtherMode(caller)) {
      return otherMode();
    }
    ObjectNode form =
        Body.object()
            .put("amount", units.getAsLong())
            .put("currency", amount.currency().getCurrencyCode().toLowerCase(Locale.ROOT))
            .put("confirm", true)
            .put("capture_method", "manual")
            .put("return_url", payment.returnUrl());
    if (payment.verificationOnly()) {
      form.put("error_on_requires_action", true);
    }
    form.putArray("payment_method_types").add("card");
    form.putArray("expand").add("latest_charge");
    Text.putIfAny(
        form.putObject("metadata").put("reference", payment.reference()),
        "order",
        Text.clip(payment.orderId(), 500));
    String descriptor = Text.plain(payment.softDescriptor(caller.credentials()), 10);
    // Stripe refuses the whole payment for a descriptor with no letter.
    if (descriptor.chars().anyMatch(Character::isLetter)) {
      form.put("statement_descriptor_suffix", descriptor);
    }
    form.putObject("payment_method_data")
        .put("type", "card")
        .putObject("card")
        .put("exp_month", card.expiryMonth())
        .put("exp_year", card.expiryYear());
    // No holder: the proxy may not escape the name, and an "&" in it would add fields to the form.
    SecureCall call =
        new SecureCall(api.intents(), Body.form(form))
            .card("/payment_method_data/card/number", card.number())
            .card("/payment_method_data/card/cvc", card.securityCode())
            .header("Idempotency-Key", payment.reference());
    StripeApi.headers(caller).forEach(call::header);
    return Exchange.send(
        call,
        reply ->
            reply.isSuccess()
                ? StripeReplies.intent(reply.json())
                : StripeReplies.error(reply, Lane.SECURE));
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    String id = operation.charge().receipt().id();
    if (id == null) {
      return Outcomes.unnamed();
    }
    if (operation.kind() == OperationKind.CANCEL) {
      return change(
          caller,
          operation,
          id,
          "/cancel",
          Body.object().put("cancellation_reason", "requested_by_customer"));
    }
    OptionalLong units = StripeAmounts.units(operation.amount());
    if (units.isEmpty()) {
      return Outcomes.inexpressible(operation.amount());
    }
    if (operation.kind() == OperationKind.CAPTURE) {
      return change(
          caller,
          operation,
          id,
          "/capture",
          Body.object().put("amount_to_capture", units.getAsLong()));
    }
    ObjectNode form = Body.object().put("payment_intent", id).put("amount", units.getAsLong());
    form.putObject("metadata").put("reference", operation.reference());
    return Exchange.send(
        StripeApi.post(caller, api.refunds(), operation.reference(), form),
        reply ->
            reply.isSuccess()
                ? StripeReplies.refund(reply.json())
                : StripeReplies.error(reply, Lane.DIRECT));
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    return lookUps.intent(caller, charge);
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    String id = operation.charge().receipt().id();
    if (id == null) {
      return Outcomes.unnamed();
    }
    return switch (operation.kind()) {
      case CAPTURE -> lookUps.capture(caller, id);
      case CANCEL ->
          lookUps.read(caller, id, intent -> StripeReplies.effect(intent, OperationKind.CANCEL));
      case REFUND -> lookUps.refund(caller, operation, id);
    };
  }

  @Override
  public Exchange totals(Caller caller, Charge charge) {
    String id = charge.receipt().id();
    return id == null
        ? Exchange.done(new Outcome.Unknown("Stripe has given this payment no id"))
        : lookUps.totals(caller, id);
  }

  /** Both are sought in lists, by their metadata. */
  @Override
  public Set<LookUp> infersAbsence() {
    return Set.of(LookUp.AUTHORIZATION, LookUp.REFUND);
  }

  @Override
  public Optional<StatementLayout> statementLayout() {
    return Optional.of(StripeStatement.LAYOUT);
  }

  @Override
  public Exchange probe(Caller caller) {
    if (isOtherMode(caller)) {
      return otherMode();
    }
    return Exchange.send(
        StripeApi.get(caller, api.intents() + "?limit=1"),
        reply ->
            StripeLookUps.isList(reply)
                ? new Outcome.Approved(Receipt.NONE)
                : StripeReplies.cannotTell(reply));
  }

  @Override
  public Webhook.Reading read(Caller caller, Webhook webhook) {
    return StripeWebhooks.read(caller, webhook);
  }

  /** A "wrong state" error does not say which state, so the intent is read at once. */
  private Exchange change(
      Caller caller, Operation operation, String id, String action, ObjectNode form) {
    Function<JsonNode, Outcome> effect =
        intent -> {
          Outcome outcome = StripeReplies.effect(intent, operation.kind());
          return outcome instanceof Outcome.Absent
              ? new Outcome.Unknown("the payment has not changed")
              : outcome;
        };
    // An intent is captured or cancelled only once, and an old key would replay a 500 for a day.
    String key = operation.reference() + "-" + caller.now().toEpochMilli();
    return new Exchange.Direct(
        StripeApi.post(caller, api.intent(id) + action, key, form),
        reply -> {
          if (StripeReplies.isWrongState(reply)) {
            return lookUps.read(
                caller, id, intent -> StripeReplies.wrongState(intent, operation.kind()));
          }
          return Exchange.done(
              reply.isSuccess()
                  ? effect.apply(reply.json())
                  : StripeReplies.error(reply, Lane.DIRECT));
        });
  }

  /** The host is the same for both modes, so only this keeps a test payment from a live account. */
  private boolean isOtherMode(Caller caller) {
    return caller.credentials().get("secretKey").startsWith(live ? "k_test_" : "k_live_", 1);
  }

  private Exchange otherMode() {
    String problem =
        live ? "a test key is set for a live acquirer" : "a live key is set for a test acquirer";
    return Exchange.done(new Outcome.NotSent(Outcome.Cause.CREDENTIALS, problem));
  }
}
