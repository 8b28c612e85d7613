package io.cardlane.acquirer.cielo;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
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
import io.cardlane.acquirer.LookUp;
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

/** Builds Cielo's calls. */
final class Cielo implements Adapter {
  /** Cielo may still approve an unfinished sale when it probes it again after five minutes. */
  private static final Duration ABSENT_AFTER = Duration.ofMinutes(10);

  private static final Capabilities CAPABILITIES =
      new Capabilities(
          CieloSales.METHODS,
          Set.of("BRL"),
          12,
          ABSENT_AFTER,
          Set.of(Trait.PROVES_ABSENCE, Trait.REFUNDS));
  private static final List<Field> CREDENTIALS =
      List.of(
          new Field("merchantId", Role.ACCOUNT, true, "The MerchantId, a GUID"),
          new Field("merchantKey", Role.SECRET, true, "The MerchantKey"),
          new Field(
              "webhookToken",
              Role.SECRET,
              false,
              "The value of a WebhookToken header registered with Cielo"),
          new Field(
              "invoiceProvider",
              Role.SETTING,
              false,
              "The bank behind invoices: Bradesco2 or BancoDoBrasil2"),
          new Field("softDescriptor", Role.SETTING, false, "Statement text"));
  private static final int MAX_SALES_PER_ORDER = 10;

  private final String sales;
  private final String queries;
  private final boolean live;

  Cielo(String sales, String queries, boolean live) {
    this.sales = sales;
    this.queries = queries;
    this.live = live;
  }

  @Override
  public Capabilities capabilities() {
    return CAPABILITIES;
  }

  @Override
  public List<Endpoint> endpoints() {
    return List.of(
        new Endpoint(Lane.SECURE, "POST", sales, "Card authorisation"),
        new Endpoint(Lane.DIRECT, "POST", sales, "Bank invoice"),
        new Endpoint(Lane.DIRECT, "PUT", sales + "/*/capture", "Capture"),
        new Endpoint(Lane.DIRECT, "PUT", sales + "/*/void", "Cancel and refund"),
        new Endpoint(Lane.DIRECT, "GET", queries, "Look-up by reference"),
        new Endpoint(Lane.DIRECT, "GET", queries + "/*", "Look-up by id"));
  }

  @Override
  public List<Field> credentials() {
    return CREDENTIALS;
  }

  @Override
  public List<Credentials.Form> credentialForms() {
    return List.of(
        new Credentials.Form(
            "merchantId", "\\p{XDigit}{8}(-?\\p{XDigit}{4}){3}-?\\p{XDigit}{12}", "a GUID"),
        new Credentials.Form("merchantKey", "[!-~]{40}", "40 characters long, with no spaces"),
        new Credentials.Form("webhookToken", "[!-~]([ -~]*[!-~])?", "one line of plain text"),
        new Credentials.Form(
            "invoiceProvider", "\\w+", "a provider's name, such as Bradesco2 or BancoDoBrasil2"));
  }

  @Override
  public Exchange authorize(Caller caller, Authorization payment) {
    Credentials credentials = caller.credentials();
    PaymentMethod method = payment.method();
    if (payment.verificationOnly() && method.kind() != PaymentMethod.Kind.CREDIT) {
      return Exchange.done(
          new Outcome.Declined(
              "not-verifiable", "Only a credit card can be checked without a charge"));
    }
    if (isInvoice(method)) {
      String bank = credentials.find("invoiceProvider").orElse(live ? "Bradesco2" : "Simulado");
      DirectCall call =
          signed(caller, DirectCall.command("POST", sales)).body(CieloSales.invoice(payment, bank));
      return Exchange.send(call, reply -> CieloReplies.created(reply, method, Lane.DIRECT));
    }
    Card card = payment.card();
    if (card == null) {
      return Outcomes.noCard();
    }
    SecureCall call =
        CieloSales.card(sales, payment, card, payment.softDescriptor(credentials))
            .header("MerchantId", credentials.get("merchantId"))
            .header("MerchantKey", credentials.get("merchantKey"));
    return Exchange.send(call, reply -> CieloReplies.created(reply, method, Lane.SECURE));
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    String id = operation.charge().receipt().id();
    if (isInvoice(operation.charge().method())) {
      return onInvoice(operation);
    }
    if (id == null) {
      return Outcomes.unnamed();
    }
    String action =
        switch (operation.kind()) {
          case CAPTURE -> "/capture?amount=" + operation.amount().minorUnits();
          case CANCEL -> "/void";
          case REFUND -> "/void?amount=" + operation.amount().minorUnits();
        };
    DirectCall call =
        signed(caller, DirectCall.command("PUT", sales + "/" + Text.escape(id) + action));
    return Exchange.send(call, reply -> CieloOperations.answered(reply, operation));
  }

  /** A void that comes sooner can be answered "in progress", which leaves it in doubt. */
  @Override
  public Duration refundGap() {
    return Duration.ofSeconds(5);
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    String id = charge.receipt().id();
    if (id != null) {
      return Exchange.send(byId(caller, id), reply -> CieloReplies.found(reply, charge));
    }
    return new Exchange.Direct(
        byOrder(caller, charge.reference()),
        reply -> {
          List<String> ids = CieloReplies.saleIds(reply);
          if (ids == null) {
            return Exchange.done(CieloReplies.cannotTell(reply));
          }
          List<String> unclaimed =
              ids.stream().filter(sale -> !charge.claimedIds().contains(sale)).toList();
          return unclaimed.size() > MAX_SALES_PER_ORDER
              ? Exchange.done(new Outcome.Unknown("too many sales carry this reference"))
              : firstLive(caller, charge, unclaimed, new Outcome.Absent());
        });
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    String id = operation.charge().receipt().id();
    if (isInvoice(operation.charge().method())) {
      return onInvoice(operation);
    }
    return id == null
        ? Outcomes.unnamed()
        : Exchange.send(byId(caller, id), reply -> CieloOperations.found(reply, operation));
  }

  @Override
  public Exchange totals(Caller caller, Charge charge) {
    String id = charge.receipt().id();
    return id == null
        ? Exchange.done(new Outcome.Unknown("Cielo has given this payment no id"))
        : Exchange.send(byId(caller, id), reply -> CieloTotals.of(reply, charge));
  }

  @Override
  public Optional<String> statementNote() {
    return Optional.of(CieloReplies.TID);
  }

  /** An order with no sale gets an empty 404, and so does a wrong query host. */
  @Override
  public Set<LookUp> infersAbsence() {
    return Set.of(LookUp.AUTHORIZATION);
  }

  @Override
  public Exchange probe(Caller caller) {
    return Exchange.send(
        byOrder(caller, "CARDLANEPROBE"),
        reply ->
            CieloReplies.saleIds(reply) == null
                ? CieloReplies.cannotTell(reply)
                : new Outcome.Approved(Receipt.NONE));
  }

  @Override
  public Webhook.Reading read(Caller caller, Webhook webhook) {
    return CieloWebhooks.read(caller, webhook);
  }

  /** The list by reference has no statuses, and a resend makes a second sale, so each is read. */
  private Exchange firstLive(Caller caller, Charge charge, List<String> ids, Outcome otherwise) {
    if (ids.isEmpty()) {
      return Exchange.done(charge.asSought(otherwise));
    }
    return new Exchange.Direct(
        byId(caller, ids.get(0)),
        reply -> {
          Outcome sale = CieloReplies.found(reply, charge);
          if (sale instanceof Outcome.Approved || sale instanceof Outcome.Pending) {
            return Exchange.done(sale);
          }
          // One sale in doubt outweighs any number of refused ones.
          boolean keep = sale instanceof Outcome.Declined && !(otherwise instanceof Outcome.Absent);
          return firstLive(caller, charge, ids.subList(1, ids.size()), keep ? otherwise : sale);
        });
  }

  /** An invoice cannot be withdrawn: it is left to lapse, and a late payment is watched for. */
  private static Exchange onInvoice(Operation operation) {
    return Exchange.done(
        operation.kind() == OperationKind.CANCEL
            ? new Outcome.Approved(Receipt.NONE)
            : new Outcome.Declined(
                "not-supported", "Cielo cannot " + operation.kind().label() + " a bank invoice"));
  }

  private static boolean isInvoice(PaymentMethod method) {
    return method.kind() == PaymentMethod.Kind.INVOICE;
  }

  private DirectCall byId(Caller caller, String id) {
    return signed(caller, DirectCall.query("GET", queries + "/" + Text.escape(id)));
  }

  private DirectCall byOrder(Caller caller, String reference) {
    return signed(
        caller, DirectCall.query("GET", queries + "?merchantOrderId=" + Text.escape(reference)));
  }

  private static DirectCall signed(Caller caller, DirectCall call) {
    return call.header("MerchantId", caller.credentials().get("merchantId"))
        .header("MerchantKey", caller.credentials().get("merchantKey"));
  }
}
