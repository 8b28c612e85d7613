package io.cardlane.protocol.request;

import static io.cardlane.protocol.request.JsonReader.invalid;
import static io.cardlane.protocol.request.JsonReader.required;
import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.model.SecureProxy;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.RefusedException;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Currency;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The fields of a Create that Cardlane uses, as they came. */
final class OrderFields {
  private static final int MAX_INSTALLMENTS = 999;

  private final CardFields card = new CardFields();
  private final BuyerFields buyer = new BuyerFields();
  private final ExtraFields extras = new ExtraFields();
  private final DetailFields details = new DetailFields();
  private @Nullable String paymentId;
  private @Nullable String transactionId;
  private @Nullable String orderId;
  private @Nullable String method;
  private @Nullable BigDecimal value;
  private @Nullable String currency;
  private @Nullable BigDecimal installments;
  private boolean sandbox;
  private boolean verificationOnly;
  private @Nullable Secret proxyUrl;
  private @Nullable Secret tokensUrl;
  private @Nullable Secret callbackUrl;
  private @Nullable Secret returnUrl;

  OrderFields(JsonReader json) throws IOException {
    for (String field = json.firstField(); field != null; field = json.nextField()) {
      switch (field) {
        case "paymentId" -> {
          json.once(paymentId);
          paymentId = json.id();
        }
        case "value" -> {
          json.once(value);
          value = json.decimal();
        }
        case "currency" -> {
          json.once(currency);
          currency = json.text();
        }
        case "transactionId" -> transactionId = json.id();
        case "orderId" -> orderId = json.id();
        case "paymentMethod" -> method = json.id();
        case "installments" -> installments = json.decimal();
        case "sandBoxMode", "sandboxMode" -> sandbox |= json.flag();
        case "verificationOnly" -> verificationOnly |= json.flag();
        case "secureProxyUrl", "secureProxyURL" -> proxyUrl = either(json.url(), proxyUrl);
        case "secureProxyTokensUrl", "secureProxyTokensURL" ->
            tokensUrl = either(json.url(), tokensUrl);
        case "callbackUrl" -> callbackUrl = json.url();
        case "returnUrl" -> returnUrl = json.url();
        case "card" -> card.read(json);
        case "miniCart" -> readCart(json);
        case "ipAddress" -> buyer.readIpAddress(json);
        default -> {
          extras.offer(field, json);
          details.offer(field, json);
        }
      }
    }
  }

  CreateRequest toRequest(boolean testSuite) {
    String id = required("paymentId", paymentId);
    PaymentMethod paidBy = new PaymentMethod(required("paymentMethod", method));
    Money amount = amount();
    int parts = installments(paidBy);
    Card tokens = null;
    RefusedException defect = null;
    Extras attached =
        testSuite
            ? Extras.NONE
            : extras.toExtras(
                details.toDetails(id, requireNonNullElse(transactionId, ""), card, buyer));
    try {
      if (testSuite) {
        attached = card.toScenario(paidBy);
      } else {
        tokens = card.toCard(paidBy, proxyUrl != null);
      }
    } catch (RefusedException e) {
      defect = e;
    }
    SecureProxy proxy =
        tokens == null || proxyUrl == null ? null : new SecureProxy(proxyUrl, tokensUrl);
    Order order =
        new Order(
            id,
            transactionId,
            orderId,
            paidBy,
            amount,
            parts,
            sandbox,
            verificationOnly,
            tokens,
            proxy,
            defect,
            callbackUrl,
            returnUrl,
            testSuite ? Buyer.UNKNOWN : buyer.toBuyer(),
            attached);
    return new CreateRequest(order, card.holdsNumber() && (!testSuite || defect != null));
  }

  private void readCart(JsonReader json) throws IOException {
    if (json.atObject()) {
      for (String field = json.firstField(); field != null; field = json.nextField()) {
        buyer.offerOfCart(field, json);
        details.offerOfCart(field, json);
      }
    }
  }

  private Money amount() {
    BigDecimal amount = required("value", value);
    String code = required("currency", currency).toUpperCase(Locale.ROOT);
    Currency unit;
    try {
      unit = Currency.getInstance(code);
    } catch (IllegalArgumentException e) {
      throw invalid("currency", "must be an ISO 4217 code, such as BRL");
    }
    try {
      return new Money(amount, unit);
    } catch (IllegalArgumentException e) {
      throw invalid("value", "is refused: " + e.getMessage());
    }
  }

  private int installments(PaymentMethod paidBy) {
    // VTEX sends "0" for one payment, and any number with methods that have no instalments.
    if (installments == null
        || paidBy.equals(PaymentMethod.PIX)
        || paidBy.equals(PaymentMethod.INVOICE)) {
      return 1;
    }
    int count = installments.intValue();
    if (count < 0
        || count > MAX_INSTALLMENTS
        || installments.compareTo(BigDecimal.valueOf(count)) != 0) {
      throw invalid("installments", "must be a whole number from 0 to " + MAX_INSTALLMENTS);
    }
    return Math.max(1, count);
  }

  private static @Nullable Secret either(@Nullable Secret first, @Nullable Secret second) {
    return first == null ? second : first;
  }
}
