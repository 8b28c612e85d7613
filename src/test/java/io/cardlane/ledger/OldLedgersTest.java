package io.cardlane.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.model.Money;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.payment.PaymentView;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A ledger written by any released version must still open. {@link SampleLedger} makes them. */
class OldLedgersTest {
  static IntStream formats() {
    return IntStream.rangeClosed(1, Schema.FORMAT);
  }

  @ParameterizedTest
  @MethodSource("formats")
  void aLedgerOfEachFormatStillShowsItsPayments(int format, @TempDir Path folder)
      throws IOException {
    Path file = folder.resolve("ledger.db");
    try (InputStream sample = getClass().getResourceAsStream("/ledger/format-" + format + ".db")) {
      Files.copy(sample, file);
    }

    try (Ledger ledger =
        Ledger.serve(
            StoreSettings.of(new Database.Sqlite(file), SampleLedger.KEY),
            Clock.fixed(Rows.NOON, ZoneOffset.UTC),
            (alert, message) -> {})) {
      PaymentDesk desk = new PaymentDesk(ledger.payments(), ledger.audit(), Clock.systemUTC());
      Function<String, PaymentView> order = id -> desk.search(id, 1).block().get(0);

      for (String status : List.of("cancelled", "denied", "pending", "unknown")) {
        assertThat(order.apply(status).status()).isEqualTo(status);
      }
      PaymentView refunded = order.apply("refunded");
      assertThat(List.of(refunded.amount(), refunded.captured(), refunded.refunded()))
          .map(Money::toString)
          .containsExactly("100.00 BRL", "80.00 BRL", "30.50 BRL");
      assertThat(refunded.operations())
          .extracting(PaymentView.OperationView::requestId)
          .containsExactly("settle", "refund");
      assertThat(desk.needingAttention(9).block())
          .extracting(PaymentView::orderId)
          .containsExactly("unknown");
      assertThat(ledger.auditLog().verify().intact()).isTrue();
      assertThat(ledger.auditLog().usage().entries().get("secure-proxy").count()).isEqualTo(4);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"sqlite", "postgresql"})
  void theFormatIsTheNumberOfTheLastMigration(String dialect) {
    assertThat(Path.of("src/main/resources/ledger", dialect).toFile().list())
        .extracting(name -> Integer.valueOf(name.substring(1, name.indexOf('_'))))
        .containsExactlyInAnyOrderElementsOf(formats().boxed().toList());
  }
}
