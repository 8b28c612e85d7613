package io.cardlane.bench;

import io.cardlane.config.Settings;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.LedgerFiller;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.payment.state.References;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.SplittableRandom;
import org.awaitility.Awaitility;

/** Copies of one payment that a real node approved and settled, each with ids of its own. */
final class PaymentCopies {
  private final PaymentRow model;

  PaymentCopies(EventLoopGroup loop, Subjects subjects) throws Exception {
    try (Subject node = subjects.cardlane("The model");
        Load load = new Load(loop, node, null, 1);
        Ledger ledger = Ledger.attach(Settings.read(node.settings).store(), Clock.systemUTC())) {
      load.atRate(1, Duration.ofSeconds(1));
      node.approved.clear();
      PaymentKey key = node.creates.key(0);
      settle(node, key);
      model =
          Awaitility.await()
              .atMost(Duration.ofMinutes(1))
              .until(() -> ledger.payments().find(key).block(), row -> row.finishedAt() != null);
    }
  }

  /** Shaped like the model's, in no order. */
  static String acquirerId(int serial) {
    return "2" + (1_000_000_000_000_000_000L + (new SplittableRandom(serial).nextLong() >>> 2));
  }

  /** They finished an hour ago. */
  void fill(Path settings, int count) throws SQLException {
    Instant start = Instant.now().minus(Duration.ofHours(1)).minusMillis(count);
    LedgerFiller.fill(
        Settings.read(settings).store(),
        count,
        false,
        serial -> copy(serial, start.plusMillis(serial)));
  }

  private PaymentRow copy(int serial, Instant finishedAt) {
    String id = HexFormat.of().toHexDigits(new SplittableRandom(~serial).nextLong()).repeat(2);
    PaymentKey key = new PaymentKey(model.key().merchant(), id);
    String reference = References.ofPayment(key);
    String acquirerId = acquirerId(serial);
    return new PaymentRow(
        key,
        1,
        reference,
        id.substring(19),
        id,
        acquirerId,
        null,
        null,
        finishedAt,
        model
            .document()
            .replace(model.reference(), reference)
            .replace(model.acquirerId(), acquirerId));
  }

  private static void settle(Subject node, PaymentKey key) throws Exception {
    String url = "http://127.0.0.1:%d/payments/%s/settlements";
    String body = "{\"paymentId\":\"%s\",\"requestId\":\"settle\",\"value\":31.90}";
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(url.formatted(node.ports.get(0), key.paymentId())))
            .version(HttpClient.Version.HTTP_1_1)
            .header("Content-Type", "application/json")
            .header("X-PROVIDER-API-AppKey", key.merchant())
            .header("X-PROVIDER-API-AppToken", "bench-token-" + Creates.merchantNumber(0))
            .POST(HttpRequest.BodyPublishers.ofString(body.formatted(key.paymentId())))
            .build();
    var answer = HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
    if (answer.statusCode() != 200) {
      throw new IOException("The model was not settled: " + answer.body());
    }
  }
}
