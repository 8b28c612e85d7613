package io.cardlane.payment;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Notice;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.Secret;
import io.cardlane.payment.ModelAcquirer.Style;
import io.cardlane.payment.state.Documents;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A payment as the first release stored it, with the acquirers' books and the Gateway's log. */
public record ReleasedPayment(JsonNode sample) {
  private static final Path FOLDER = Path.of("src/test/resources/payment/released");

  public static List<String> names() throws IOException {
    try (Stream<Path> files = Files.list(FOLDER)) {
      return files
          .map(file -> file.getFileName().toString().replace(".json", ""))
          .sorted()
          .toList();
    }
  }

  public static ReleasedPayment read(String name) throws IOException {
    return new ReleasedPayment(
        new ObjectMapper().readTree(FOLDER.resolve(name + ".json").toFile()));
  }

  public PaymentRow row() {
    JsonNode row = sample.get("row");
    return new PaymentRow(
        ModelWorld.KEY,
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

  /** The world as it was when the release stopped. */
  ModelWorld world() {
    ModelWorld world = new ModelWorld(Style.valueOf(sample.get("style").asText()));
    world.network.skipped = Duration.between(Network.START, time(sample.get("now")));
    world.disk.rows.put(ModelWorld.KEY, row());
    for (ModelAcquirer acquirer : List.of(world.first, world.second)) {
      acquirer.ids = 100;
      acquirer.traits.clear();
      sample.get("traits").forEach(trait -> acquirer.traits.add(Trait.valueOf(trait.asText())));
      sample.get("acquirers").get(acquirer.name).forEach(each -> acquirer.books.add(charge(each)));
    }
    sample
        .path("idempotencyKeys")
        .forEachEntry(
            (key, id) ->
                world.first.byKey.put(key, new Outcome.Pending(Receipt.of(id.asText()), null)));
    Map<String, Secret> parked = new HashMap<>();
    sample
        .path("parkedWebhooks")
        .forEachEntry((key, each) -> parked.put(key, new Secret(each.toString())));
    world.disk.values.put("webhook", parked);
    for (JsonNode notice : sample.path("undeliveredWebhooks")) {
      world.postWebhook(world.first, Documents.readValue(notice.toString(), Notice.class));
    }
    return world;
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
