package io.cardlane.tools.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.RefusedException;
import io.cardlane.protocol.request.CreateRequest;
import io.cardlane.yaml.TextFile;
import io.cardlane.yaml.YamlFile;
import io.cardlane.yaml.YamlNode;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Collections;
import java.util.Currency;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** A case's {@code given}: what the connector knows when it asks the mapping. */
final class Given {
  private static final String REFERENCE = "TESTPAYMENT00001";
  private static final String OPERATION_REFERENCE = "TESTOPERATION001";
  private static final Instant NOW = Instant.parse("2030-01-15T12:00:00Z");
  private static final Duration TIME_TO_PAY = Duration.ofMinutes(30);
  private static final JsonNode SAMPLE =
      YamlFile.parse("create.json", TextFile.bundled(Given.class, "create.json")).root().json();

  private final Map<String, String> credentials;
  private final Instant now;
  private final Order order;
  private final Charge charge;
  private final Money amount;
  private final String reference;
  private final Receipt operation;

  Given(YamlNode node, Capabilities can, boolean ofOperation) {
    node.keys(
        "method",
        "amount",
        "currency",
        "reference",
        "now",
        "create",
        "credentials",
        "charge",
        "operationId",
        "operationNotes",
        "claimedIds");
    YamlNode known =
        node.get("charge")
            .keys(
                "id",
                "reference",
                "amount",
                "captured",
                "refunded",
                "authorizationCode",
                "nsu",
                "notes",
                "sentAt");
    Currency currency =
        node.get("currency")
            .as(Given::currency)
            .orElseGet(
                () ->
                    Currency.getInstance(
                        can.currencies().isEmpty() || can.currencies().contains("BRL")
                            ? "BRL"
                            : Collections.min(can.currencies())));
    Function<YamlNode, Optional<Money>> money = value -> value.as(text -> money(text, currency));
    Money none = Money.zero(currency);
    PaymentMethod method = node.get("method").as(PaymentMethod::new).orElse(can.methods().get(0));
    amount =
        money
            .apply(node.get("amount"))
            .orElse(
                new Money(
                    BigDecimal.valueOf(1990, Math.max(0, currency.getDefaultFractionDigits())),
                    currency));
    reference = node.get("reference").text().orElse(ofOperation ? OPERATION_REFERENCE : REFERENCE);
    now = node.get("now").as(Given::time).orElse(NOW);
    credentials = texts(node.get("credentials"));
    order = order(node.get("create"), method);
    operation =
        new Receipt(
            node.get("operationId").text().orElse(null),
            null,
            null,
            texts(node.get("operationNotes")));
    charge =
        new Charge(
            known.get("reference").text().orElse(ofOperation ? REFERENCE : reference),
            method,
            money.apply(known.get("amount")).orElse(amount),
            known.get("sentAt").as(Given::time).orElse(now),
            new Receipt(
                known.get("id").text().orElse(null),
                known.get("authorizationCode").text().orElse(null),
                known.get("nsu").text().orElse(null),
                texts(known.get("notes"))),
            money.apply(known.get("captured")).orElse(none),
            money.apply(known.get("refunded")).orElse(none),
            Set.copyOf(node.get("claimedIds").texts()));
  }

  /** A made-up secret reads as text, hex and Base64 alike, so that any signature can be made. */
  Caller caller(Adapter adapter) {
    Map<String, Secret> values = new HashMap<>();
    for (Credentials.Field field : adapter.credentials()) {
      String usual =
          field.role() == Credentials.Role.SECRET ? "0123456789abcdef" : "test-" + field.name();
      values.put(field.name(), new Secret(credentials.getOrDefault(field.name(), usual)));
    }
    return new Caller(new Credentials(values), now);
  }

  Authorization authorization() {
    return new Authorization(
        reference,
        requireNonNullElse(order.orderId(), reference),
        order.method(),
        amount,
        order.installments(),
        order.verificationOnly(),
        order.card(),
        order.buyer(),
        order.extras(),
        "https://pay.example/return/" + reference,
        "https://pay.example/webhooks/acquirer/store",
        now.plus(TIME_TO_PAY));
  }

  Charge charge() {
    return charge;
  }

  Operation operation(OperationKind kind) {
    return new Operation(kind, reference, amount, now, operation, charge, order.extras());
  }

  /** The real parser reads a sample Create, in which these fields replace the sample's. */
  private Order order(YamlNode changes, PaymentMethod method) {
    ObjectNode create = SAMPLE.deepCopy();
    if (!method.isCard()) {
      create.remove("card");
    }
    create
        .put("paymentMethod", method.name())
        .put("value", amount.amount())
        .put("currency", amount.currency().getCurrencyCode());
    ObjectNode changed = create.deepCopy();
    changes.map().forEach((key, value) -> changed.set(key, value.json()));
    try {
      return read(changed);
    } catch (RefusedException refused) {
      changes.reject("is no Create that Cardlane would take: " + refused.getMessage());
      return read(create.put("paymentMethod", "Pix"));
    }
  }

  private static Order read(ObjectNode create) {
    Order order = CreateRequest.read(create.toString().getBytes(UTF_8), false).order();
    if (order.defect() != null) {
      throw order.defect();
    }
    return order;
  }

  static Map<String, String> texts(YamlNode node) {
    Map<String, String> texts = new LinkedHashMap<>();
    node.map().forEach((key, value) -> value.text().ifPresent(text -> texts.put(key, text)));
    return texts;
  }

  private static Money money(String text, Currency currency) {
    Money money = Fields.amount(TextNode.valueOf(text), 0, currency);
    if (money == null) {
      throw new IllegalArgumentException(
          "must be an amount in major units with a decimal point, like 19.90");
    }
    return money;
  }

  private static Currency currency(String code) {
    Currency currency = Fields.currency(TextNode.valueOf(code));
    if (currency == null) {
      throw new IllegalArgumentException("must be an ISO 4217 currency code, such as BRL");
    }
    return currency;
  }

  private static Instant time(String text) {
    try {
      return OffsetDateTime.parse(text.strip()).toInstant();
    } catch (DateTimeException unreadable) {
      throw new IllegalArgumentException("must be a time like 2030-01-15T12:00:00Z", unreadable);
    }
  }
}
