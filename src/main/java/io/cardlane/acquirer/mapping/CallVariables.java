package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.CardToken;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.Recipient;
import io.cardlane.model.Secret;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The variables that expressions get. Empty text is null, so that its field is left out. */
record CallVariables(Units units) {
  private static final Money SAMPLE_AMOUNT = Money.of("1", "BRL");

  static ObjectNode account(List<Credentials.Field> fields, Credentials credentials, boolean live) {
    ObjectNode all = Body.object().put("live", live);
    ObjectNode values = all.putObject("credentials");
    fields.forEach(field -> values.put(field.name(), credentials.find(field.name()).orElse(null)));
    return all;
  }

  static ObjectNode now(Instant now) {
    return Body.object().set("now", time(now));
  }

  ObjectNode of(Authorization payment, Instant now) {
    ObjectNode all =
        subject(payment.reference(), payment.method(), payment.amount())
            .put("orderId", text(payment.orderId()))
            .put("installments", payment.installments())
            .put("verificationOnly", payment.verificationOnly())
            .put("returnUrl", payment.returnUrl())
            .put("webhookUrl", payment.webhookUrl());
    all.set(
        "expiresAt",
        time(payment.expiresAt())
            .put("inSeconds", Math.max(0, Duration.between(now, payment.expiresAt()).toSeconds())));
    all.set("buyer", buyer(payment.buyer()));
    all.set("card", payment.card() == null ? all.nullNode() : card(payment.card()));
    return all.setAll(extras(payment.extras(), payment.amount().currency()));
  }

  ObjectNode of(Charge charge) {
    return subject(charge.reference(), charge.method(), charge.amount())
        .set("charge", charge(charge));
  }

  ObjectNode of(Operation operation) {
    ObjectNode all =
        subject(operation.reference(), operation.charge().method(), operation.amount());
    all.set("charge", charge(operation.charge()));
    all.set(
        "operation",
        receipt(operation.receipt(), operation.sentAt()).put("kind", operation.kind().label()));
    return all.setAll(extras(operation.extras(), operation.amount().currency()));
  }

  /** A payment that does not exist. */
  static Charge sampleCharge(Instant sentAt) {
    Money none = Money.zero(SAMPLE_AMOUNT.currency());
    return new Charge(
        "CARDLANEPROBE",
        new PaymentMethod("Visa"),
        SAMPLE_AMOUNT,
        sentAt,
        Receipt.NONE,
        none,
        none,
        Set.of());
  }

  static ObjectNode chargeShape() {
    return new CallVariables(Units.ISO).of(sampleCharge(Instant.EPOCH));
  }

  static ObjectNode operationShape() {
    return new CallVariables(Units.ISO)
        .of(
            new Operation(
                OperationKind.CAPTURE,
                "",
                SAMPLE_AMOUNT,
                Instant.EPOCH,
                Receipt.NONE,
                sampleCharge(Instant.EPOCH),
                Extras.NONE));
  }

  static ObjectNode paymentShape() {
    Card card =
        new Card(new CardToken(""), null, null, 1, 2000, new Card.Wallet("", new Secret(""), null));
    return new CallVariables(Units.ISO)
        .of(
            new Authorization(
                "",
                "",
                PaymentMethod.PIX,
                SAMPLE_AMOUNT,
                1,
                false,
                card,
                Buyer.UNKNOWN,
                Extras.NONE,
                "",
                "",
                Instant.EPOCH),
            Instant.EPOCH);
  }

  private ObjectNode subject(String reference, PaymentMethod method, Money amount) {
    ObjectNode all = Body.object().put("reference", reference);
    all.putObject("method")
        .put("name", text(method.name()))
        .put("kind", method.kind().name().toLowerCase(Locale.ROOT));
    return all.set("amount", amount(amount));
  }

  private ObjectNode charge(Charge charge) {
    ObjectNode node =
        receipt(charge.receipt(), charge.sentAt()).put("reference", charge.reference());
    node.set("amount", amount(charge.amount()));
    node.set("captured", amount(charge.captured()));
    return node.set("refunded", amount(charge.refunded()));
  }

  private ObjectNode extras(Extras extras, Currency currency) {
    ObjectNode all = Body.object();
    ObjectNode settings = all.putObject("settings");
    extras.settings().forEach((name, value) -> settings.put(name, text(value)));
    ArrayNode recipients = all.putArray("recipients");
    for (Recipient recipient : extras.recipients()) {
      ObjectNode node =
          recipients
              .addObject()
              .put("id", text(recipient.id()))
              .put("name", text(recipient.name()))
              .put("role", text(recipient.role()))
              .put("documentType", text(recipient.documentType()))
              .put("document", text(recipient.document()))
              .put("paysProcessingFee", recipient.paysProcessingFee())
              .put("liableForChargebacks", recipient.liableForChargebacks());
      node.set("amount", amount(recipient.amount(), currency));
      node.set("commission", amount(recipient.commission(), currency));
    }
    return all;
  }

  private ObjectNode amount(Money money) {
    return amount(money.amount(), money.currency());
  }

  /**
   * @throws ArithmeticException if the acquirer's units cannot express it
   */
  private ObjectNode amount(BigDecimal amount, Currency currency) {
    int decimals = units.decimals(currency);
    BigDecimal major = amount.setScale(decimals, RoundingMode.UNNECESSARY);
    return Body.object()
        .put("minor", major.movePointRight(decimals).longValueExact())
        .put("text", major.toPlainString())
        .put("currency", currency.getCurrencyCode())
        .put("currencyNumber", currency.getNumericCodeAsString())
        .set("major", DecimalNode.valueOf(major));
  }

  private static ObjectNode receipt(Receipt receipt, Instant sentAt) {
    ObjectNode node =
        Body.object()
            .put("id", receipt.id())
            .put("authorizationCode", receipt.authorizationCode())
            .put("nsu", receipt.nsu());
    ObjectNode notes = node.putObject("notes");
    receipt.notes().forEach(notes::put);
    return node.set("sentAt", time(sentAt));
  }

  private static ObjectNode card(Card card) {
    String year = String.valueOf(card.expiryYear());
    ObjectNode node =
        Body.object()
            .put("month", (card.expiryMonth() < 10 ? "0" : "") + card.expiryMonth())
            .put("year", year)
            .put("shortYear", year.substring(Math.max(0, year.length() - 2)));
    Card.Wallet wallet = card.wallet();
    return node.set(
        "wallet",
        wallet == null
            ? node.nullNode()
            : Body.object()
                .put("origin", text(wallet.origin()))
                .put("cryptogram", wallet.cryptogram().reveal())
                .put("eci", wallet.eci()));
  }

  private static ObjectNode buyer(Buyer buyer) {
    ObjectNode node =
        Body.object()
            .put("name", text(buyer.fullName()))
            .put("firstName", text(buyer.firstName()))
            .put("lastName", text(buyer.lastName()))
            .put("document", text(buyer.document()))
            .put("email", text(buyer.email()))
            .put("phone", text(buyer.phone()))
            .put("ip", text(buyer.ipAddress()));
    Buyer.Address address = buyer.address();
    node.putObject("address")
        .put("street", text(address.street()))
        .put("number", text(address.number()))
        .put("complement", text(address.complement()))
        .put("neighborhood", text(address.neighborhood()))
        .put("city", text(address.city()))
        .put("state", text(address.state()))
        .put("postalCode", text(address.postalCode()))
        .put("country", text(address.country()));
    return node;
  }

  private static ObjectNode time(Instant time) {
    return Body.object()
        .put("iso", time.truncatedTo(ChronoUnit.SECONDS).toString())
        .put("date", LocalDate.ofInstant(time, ZoneOffset.UTC).toString())
        .put("seconds", time.getEpochSecond())
        .put("millis", time.toEpochMilli());
  }

  private static @Nullable String text(String text) {
    return text.isEmpty() ? null : CardToken.defuse(text);
  }
}
