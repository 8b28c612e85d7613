package io.cardlane.acquirer.contract;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * One conversation: what is asked, the calls expected with their replies, and the outcome. Unless
 * changed, the payment is 157.00 BRL, a capture is for 120.00 and a refund for 50.00.
 */
public final class Case implements Cloneable {
  public static final String REFERENCE = "A7K2M9Q4X1B8C3D5";
  public static final String OPERATION = "B1C2D3E4F5G6H7J8";
  public static final String CARD_NUMBER = "4111111111111111";
  public static final String CRYPTOGRAM = "AgAAAAAABk4DWZ4C28yUQAAAAAA=";
  public static final String RETURN_URL = "https://pay.example/return/" + REFERENCE;
  public static final Instant NOW = Instant.parse("2026-01-15T12:00:00Z");

  private static final Buyer BUYER =
      new Buyer(
          "Ana",
          "Conceição",
          "123.456.789-09",
          "ana@example.com",
          "+5521999990000",
          "192.0.2.7",
          new Buyer.Address(
              "Rua São João", "10", "", "Centro", "Niterói", "RJ", "24020-040", "BR"));

  /** A request line, such as {@code GET /a?b=c}, and the reply to it. */
  record Call(String line, int status, String body) {}

  final Step step;
  final List<Call> calls = new ArrayList<>();
  final List<String> absent = new ArrayList<>();
  final Map<String, String> headers = new HashMap<>();
  Map<String, String> credentials = new HashMap<>();
  List<String> outcome = List.of();
  String body = "{}";
  PaymentMethod method;
  Money amount = Money.of("157.00", "BRL");
  boolean wallet;

  /** How many of the first calls move no money. */
  int preparing;

  private final String name;
  private Buyer buyer = BUYER;
  private Extras extras = Extras.NONE;
  private String orderId = "1400000001";
  private int installments = 1;
  private Money part;
  private Money refunded;
  private Receipt chargeReceipt;
  private Receipt operationReceipt = Receipt.NONE;
  private Set<String> claimed = Set.of();
  private boolean cardCheck;
  private Instant expiresAt = NOW.plusSeconds(1800);

  Case(Step step, String name) {
    this.step = step;
    this.name = name;
  }

  public Case by(String paymentMethod) {
    method = new PaymentMethod(paymentMethod);
    return this;
  }

  /** The amount of the payment and of any operation on it. */
  public Case of(String value, String currency) {
    amount = Money.of(value, currency);
    part = amount;
    return this;
  }

  public Case in(int count) {
    installments = count;
    return this;
  }

  public Case withWallet() {
    wallet = true;
    return this;
  }

  public Case asCardCheck() {
    cardCheck = true;
    return this;
  }

  /** The time to pay has passed. */
  public Case late() {
    expiresAt = NOW;
    return this;
  }

  public Case withSetting(String key, String value) {
    extras = new Extras(Map.of(key, value), List.of());
    return this;
  }

  public Case withCredential(String key, String value) {
    credentials.put(key, value);
    return this;
  }

  /** The acquirer has not told us its id for the payment. */
  public Case unnamed() {
    return withReceipt(Receipt.NONE);
  }

  public Case withReceipt(Receipt receipt) {
    chargeReceipt = receipt;
    return this;
  }

  public Case pendingAs(String operationId) {
    operationReceipt = Receipt.of(operationId);
    return this;
  }

  public Case claimed(String... ids) {
    claimed = Set.of(ids);
    return this;
  }

  public Case afterRefunds(String total) {
    refunded = Money.of(total, "BRL");
    return this;
  }

  public Case call(String requestLine, int status, String reply) {
    calls.add(new Call(requestLine, status, Json.text(reply)));
    return this;
  }

  /** A call that moves no money and comes before the others, such as one for a card token. */
  public Case after(String requestLine, int status, String reply) {
    calls.add(preparing++, new Call(requestLine, status, Json.text(reply)));
    return this;
  }

  /**
   * Fields that the first {@linkplain #call call} has, as the acquirer gets it. A form's values are
   * all text.
   */
  public Case sends(String fields) {
    body = Json.text(fields);
    return this;
  }

  public Case omits(String... pointers) {
    absent.addAll(List.of(pointers));
    return this;
  }

  public Case header(String key, String value) {
    headers.put(key, value);
    return this;
  }

  /** The outcome's label, then any of its {@linkplain Facts facts}. */
  public Case gives(String... facts) {
    outcome = List.of(facts);
    return this;
  }

  @Override
  public String toString() {
    return step.name().toLowerCase(Locale.ROOT).replace('_', ' ') + " " + name;
  }

  /** Whether the look-up has to do without the acquirer's id for what it seeks. */
  boolean hidesId() {
    return Receipt.NONE.equals(step == Step.FIND_PAYMENT ? chargeReceipt : operationReceipt);
  }

  /** A copy with another buyer, and this text wherever the store supplies some. */
  Case withText(Buyer other, String text) {
    Case copy = copy().withSetting("softDescriptor", text);
    copy.buyer = other;
    copy.orderId = text;
    return copy;
  }

  Case copy() {
    try {
      Case copy = (Case) clone();
      copy.credentials = new HashMap<>(credentials);
      return copy;
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }

  Exchange ask(Adapter adapter, Fixtures fixtures, Card card) {
    Caller caller = new Caller(credentialsOf(fixtures), NOW);
    PaymentMethod by = requireNonNullElse(method, fixtures.method());
    Money zero = Money.zero(amount.currency());
    boolean refund = step == Step.REFUND || step == Step.FIND_REFUND;
    Charge charge =
        new Charge(
            REFERENCE,
            by,
            amount,
            NOW.minusSeconds(600),
            requireNonNullElse(chargeReceipt, fixtures.receipt()),
            refund || refunded != null ? amount : zero,
            requireNonNullElse(refunded, zero),
            claimed);
    return switch (step) {
      case AUTHORIZE ->
          adapter.authorize(
              caller,
              new Authorization(
                  REFERENCE,
                  orderId,
                  by,
                  amount,
                  installments,
                  cardCheck,
                  by.isCard() ? card : null,
                  buyer,
                  extras,
                  RETURN_URL,
                  "https://pay.example/webhooks/acquirer/store",
                  expiresAt));
      case CAPTURE -> adapter.perform(caller, operation(OperationKind.CAPTURE, charge));
      case CANCEL -> adapter.perform(caller, operation(OperationKind.CANCEL, charge));
      case REFUND -> adapter.perform(caller, operation(OperationKind.REFUND, charge));
      case REVERSE -> adapter.reverse(caller, charge);
      case FIND_PAYMENT -> adapter.lookUp(caller, charge);
      case FIND_CAPTURE -> adapter.lookUp(caller, operation(OperationKind.CAPTURE, charge));
      case FIND_CANCEL -> adapter.lookUp(caller, operation(OperationKind.CANCEL, charge));
      case FIND_REFUND -> adapter.lookUp(caller, operation(OperationKind.REFUND, charge));
      case TOTALS -> adapter.totals(caller, charge);
      case PROBE -> adapter.probe(caller);
    };
  }

  Credentials credentialsOf(Fixtures fixtures) {
    Map<String, Secret> values = new HashMap<>();
    fixtures.credentials().forEach((key, value) -> values.put(key, new Secret(value)));
    credentials.forEach((key, value) -> values.put(key, new Secret(value)));
    return new Credentials(values);
  }

  private Operation operation(OperationKind kind, Charge charge) {
    Money usual =
        switch (kind) {
          case CAPTURE -> Money.of("120.00", "BRL");
          case CANCEL -> amount;
          case REFUND -> Money.of("50.00", "BRL");
        };
    return new Operation(
        kind,
        OPERATION,
        requireNonNullElse(part, usual),
        NOW.minusSeconds(300),
        operationReceipt,
        charge,
        Extras.NONE);
  }
}
