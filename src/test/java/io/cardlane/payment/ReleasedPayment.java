package io.cardlane.payment;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Notice;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.model.Extras;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.rules.OperationRequest;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.state.Documents;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A payment as the first release stored it, with the acquirers' books and the Gateway's log. */
record ReleasedPayment(JsonNode sample) {
  private static final Path FOLDER = Path.of("src/test/resources/payment/released");

  static List<String> names() throws IOException {
    try (Stream<Path> files = Files.list(FOLDER)) {
      return files
          .map(file -> file.getFileName().toString().replace(".json", ""))
          .sorted()
          .toList();
    }
  }

  static ReleasedPayment read(String name) throws IOException {
    return new ReleasedPayment(
        new ObjectMapper().readTree(FOLDER.resolve(name + ".json").toFile()));
  }

  /** The same with a suffix on its merchant, acquirers and ids, to share a ledger with others. */
  ReleasedPayment renamed(String suffix) throws IOException {
    String text = sample.toString().replaceAll("\"(first|second|store)(?=[\"/-])", "\"$1" + suffix);
    return new ReleasedPayment(new ObjectMapper().readTree(text));
  }

  PaymentRow row() {
    JsonNode row = sample.get("row");
    return new PaymentRow(
        new PaymentKey(row.get("merchant").asText(), row.get("paymentId").asText()),
        row.get("version").asLong(),
        row.get("reference").asText(),
        row.get("orderId").textValue(),
        row.get("transactionId").textValue(),
        row.get("acquirerId").textValue(),
        time(row.get("dueAt")),
        time(row.get("attentionSince")),
        time(row.get("finishedAt")),
        sample.get("document").toString());
  }

  Instant stoppedAt() {
    return time(sample.get("now"));
  }

  Style style() {
    return Style.valueOf(sample.get("style").asText());
  }

  /** Gives an acquirer the books that it had when the release stopped. */
  void fill(ModelAcquirer acquirer) {
    acquirer.ids = 100;
    acquirer.traits.clear();
    sample.get("traits").forEach(trait -> acquirer.traits.add(Trait.valueOf(trait.asText())));
    sample.get("acquirers").get(acquirer.name).forEach(each -> acquirer.books.add(charge(each)));
    sample
        .path("idempotencyKeys")
        .forEachEntry(
            (key, id) ->
                acquirer.byKey.put(key, new Outcome.Pending(Receipt.of(id.asText()), null)));
  }

  Map<String, Secret> parkedWebhooks() {
    Map<String, Secret> parked = new HashMap<>();
    sample
        .path("parkedWebhooks")
        .forEachEntry((key, each) -> parked.put(key, new Secret(each.toString())));
    return parked;
  }

  List<Notice> undeliveredWebhooks() {
    return sample
        .path("undeliveredWebhooks")
        .valueStream()
        .map(notice -> Documents.readValue(notice.toString(), Notice.class))
        .toList();
  }

  /** Repeats the Gateway's requests, and gives each answer in a word. */
  String repeatRequests(
      Function<Order, Answer> create, Function<OperationRequest, OperationAnswer> operate) {
    return sample
        .at("/gateway/requests")
        .valueStream()
        .map(
            request ->
                request.get("kind").asText().equals("create")
                    ? create.apply(order()).status().name().toLowerCase(Locale.ROOT)
                    : Scenario.word(operate.apply(operation(request))))
        .collect(Collectors.joining(" "));
  }

  private Order order() {
    JsonNode terms = sample.at("/document/terms");
    Money amount = Scenario.brl(terms.get("amount").asText().replace(" BRL", ""));
    return ModelWorld.order(
        terms.get("method").asText(), amount, 1, false, terms.get("verificationOnly").asBoolean());
  }

  private OperationRequest operation(JsonNode request) {
    String kind = request.get("kind").asText().replace("settle", "capture");
    return new OperationRequest(
        OperationKind.valueOf(kind.toUpperCase(Locale.ROOT)),
        row().key().paymentId(),
        request.get("requestId").asText(),
        request.has("value") ? new BigDecimal(request.get("value").asText()) : null,
        false,
        Extras.NONE);
  }

  private static ModelCharge charge(JsonNode stored) {
    ModelCharge charge = new ModelCharge();
    charge.id = stored.get("id").asText();
    charge.reference = stored.get("reference").asText();
    charge.amount = stored.get("amount").asLong();
    charge.declined = stored.get("declined").asBoolean();
    charge.unpaid = stored.get("unpaid").asBoolean();
    charge.held = stored.get("held").asLong();
    charge.captured = stored.get("captured").asLong();
    stored.get("refunds").forEachEntry((id, cents) -> charge.refunds.put(id, cents.asLong()));
    return charge;
  }

  private static Instant time(JsonNode text) {
    return text.isNull() ? null : Instant.parse(text.asText());
  }
}
