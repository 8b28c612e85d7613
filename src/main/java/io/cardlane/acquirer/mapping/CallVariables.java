package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.NullNode;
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
import io.cardlane.model.OrderDetails;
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
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The variables that expressions get. Empty text is null, so that its field is left out.
 *
 * @param wanted the names that the file uses; the costlier of the others are not made
 */
record CallVariables(Units units, Predicate<String> wanted) {
  /** What rules read gets stored, so they see none of these. */
  static final List<String> PERSONAL =
      List.of(
          "buyer",
          "card",
          "settings",
          "recipients",
          "cart",
          "shippingAddress",
          "metadata",
          "deviceFingerprint");

  /** A file may send {@code $buyer} whole, and then sends only those of these that it names. */
  private static final List<String> ADDED_FIELDS =
      List.of(
          "method.customCode",
          "card.bin",
          "card.document",
          "buyer.id",
          "buyer.companyName",
          "buyer.documentType");

  private static final CallVariables ALL = new CallVariables(Units.ISO, name -> true);
  private static final Money SAMPLE_AMOUNT = Money.of("1", "BRL");

  static ObjectNode account(List<Credentials.Field> fields, Credentials credentials, boolean live) {
    ObjectNode all = Body.object().put("live", live);
    ObjectNode values = all.putObject("credentials");
    fields.forEach(field -> values.put(field.name(), credentials.find(field.name()).orElse(null)));
    return all;
  }

  static ObjectNode nowShape() {
    return ALL.now(Instant.EPOCH);
  }

  ObjectNode now(Instant now) {
    ObjectNode all = Body.object();
    add(all, "now", () -> time(now));
    return all;
  }

  ObjectNode of(Authorization payment, Instant now) {
    OrderDetails order = payment.extras().order();
    Currency currency = payment.amount().currency();
    ObjectNode all =
        subject(payment.reference(), payment.method(), payment.amount())
            .put("orderId", text(payment.orderId()))
            .put("paymentId", text(order.paymentId()))
            .put("transactionId", text(order.transactionId()))
            .put("orderReference", text(order.orderReference()))
            .put("merchantName", text(order.merchantName()))
            .put("interaction", text(order.interaction()))
            .put("deviceFingerprint", text(order.deviceFingerprint()))
            .put("installments", payment.installments())
            .put("verificationOnly", payment.verificationOnly())
            .put("returnUrl", payment.returnUrl())
            .put("webhookUrl", payment.webhookUrl());
    all.withObjectProperty("method").put("customCode", text(order.methodCode()));
    long seconds = Math.max(0, Duration.between(now, payment.expiresAt()).toSeconds());
    add(all, "expiresAt", () -> time(payment.expiresAt()).put("inSeconds", seconds));
    OrderVariables details = new OrderVariables(order, value -> nearest(value, currency));
    Card card = payment.card();
    add(all, "card", () -> card == null ? all.nullNode() : details.card(card));
    add(all, "buyer", () -> details.buyer(payment.buyer()));
    add(all, "shippingAddress", details::shippingAddress);
    add(all, "cart", details::cart);
    add(all, "interest", details::interest);
    add(all, "metadata", details::metadata);
    for (String field : ADDED_FIELDS) {
      int dot = field.indexOf('.');
      if (!wanted.test(field) && all.get(field.substring(0, dot)) instanceof ObjectNode variable) {
        variable.remove(field.substring(dot + 1));
      }
    }
    return all.setAll(extras(payment.extras(), currency));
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
    return ALL.of(sampleCharge(Instant.EPOCH));
  }

  static ObjectNode operationShape() {
    return ALL.of(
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
    return ALL.of(
        new Authorization(
            "",
            "",
            PaymentMethod.PIX,
            SAMPLE_AMOUNT,
            1,
            false,
            card,
            Buyer.UNKNOWN,
            new Extras(Map.of(), List.of(), OrderVariables.SHAPE),
            "",
            "",
            Instant.EPOCH),
        Instant.EPOCH);
  }

  private void add(ObjectNode all, String name, Supplier<JsonNode> value) {
    if (wanted.test(name)) {
      all.set(name, value.get());
    }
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

  /** An amount that only informs, such as a price by weight, is rounded and fails no payment. */
  private JsonNode nearest(@Nullable BigDecimal amount, Currency currency) {
    return amount == null
        ? NullNode.getInstance()
        : amount(amount.setScale(units.decimals(currency), RoundingMode.HALF_UP), currency);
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

  private static ObjectNode time(Instant time) {
    return Body.object()
        .put("iso", time.truncatedTo(ChronoUnit.SECONDS).toString())
        .put("date", LocalDate.ofInstant(time, ZoneOffset.UTC).toString())
        .put("seconds", time.getEpochSecond())
        .put("millis", time.toEpochMilli());
  }

  static @Nullable String text(String text) {
    return text.isEmpty() ? null : CardToken.defuse(text);
  }
}
