package io.cardlane.acquirer.mapping;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.SecureCall;
import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.CardToken;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;

/** Builds adapters from short mappings, and the commands that tests give them. */
final class Mapped {
  static final String API = "https://acquirer.example/v1";
  static final Instant NOW = Instant.parse("2026-03-10T12:00:00Z");
  static final String REFERENCE = "A7K2M9Q4X1B8C3D5";
  static final Money AMOUNT = Money.of("19.90", "BRL");
  static final Card CARD =
      new Card(
          new CardToken("#vtex#token#1#number#"),
          new CardToken("#vtex#token#1#holder#"),
          null,
          3,
          2031,
          null);
  static final Caller CALLER =
      new Caller(
          new Credentials(Map.of("id", new Secret("shop"), "key", new Secret("s3cret"))), NOW);

  /** Four lines, so that what follows it starts on line 5. */
  static final String HEAD =
      """
      version: 1
      urls: {api: {test: "https://acquirer.example/v1"}, token: {test: "https://login.example/token"}}
      credentials: {id: account, key: secret, hook: {role: secret, required: false}}
      supports: {methods: [Visa], decimals: {ISK: 2, COP: 0}, split: [authorize]}
      """;

  static final String AUTHORIZE =
      """
      authorize:
        request: POST /charges
        json: {pan: $card.number}
        read: {id: .id}
        replies: [approved: .ok]
      """;

  private Mapped() {}

  static Adapter adapter(String... sections) {
    return whole(HEAD + String.join("", sections));
  }

  static Adapter whole(String yaml) {
    AdapterType type = MappingType.parse("config/mapping.yaml", yaml);
    return type.create(new AdapterType.Setup(false, type.defaultUrls(false), Map.of()));
  }

  static Authorization payment() {
    return payment(AMOUNT, CARD, "Ana", Extras.NONE);
  }

  static Authorization payment(Money amount, Card card, String name, Extras extras) {
    Buyer buyer = new Buyer(name, "", "123.456.789-09", "", "", "", Buyer.UNKNOWN.address());
    return new Authorization(
        REFERENCE,
        "order-1",
        card == null ? PaymentMethod.PIX : new PaymentMethod("Visa"),
        amount,
        1,
        false,
        card,
        buyer,
        extras,
        "https://pay.example/return",
        "https://pay.example/hook",
        NOW.plusSeconds(900));
  }

  static Charge charge(String id, String... claimed) {
    Money none = Money.zero(AMOUNT.currency());
    return new Charge(
        REFERENCE,
        new PaymentMethod("Visa"),
        AMOUNT,
        NOW,
        Receipt.of(id),
        none,
        none,
        Set.of(claimed));
  }

  static Operation refund(String id, Charge charge) {
    return new Operation(
        OperationKind.REFUND, "R1", Money.of("5", "BRL"), NOW, Receipt.of(id), charge, Extras.NONE);
  }

  static SecureCall secure(Exchange exchange) {
    return ((Exchange.Secure) exchange).call();
  }

  static DirectCall direct(Exchange exchange) {
    return ((Exchange.Direct) exchange).call();
  }

  static Outcome outcome(Exchange exchange) {
    return ((Exchange.Done) exchange).outcome();
  }

  /** The body is written with single quotes. */
  static Outcome answer(Exchange exchange, int status, String body, String... header) {
    return outcome(after(exchange, status, body, header));
  }

  static Exchange after(Exchange exchange, int status, String body, String... header) {
    Reply reply = new Reply(status, headers(header), body.replace('\'', '"').getBytes(UTF_8));
    return (exchange instanceof Exchange.Secure secure
            ? secure.next()
            : ((Exchange.Direct) exchange).next())
        .apply(reply);
  }

  static Function<String, String> headers(String... namesAndValues) {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (int i = 0; i < namesAndValues.length; i += 2) {
      headers.put(namesAndValues[i], namesAndValues[i + 1]);
    }
    return headers::get;
  }
}
