package io.cardlane.ledger;

import io.cardlane.audit.AuditEvent;
import io.cardlane.audit.ChainRules;
import io.cardlane.config.Settings;
import io.cardlane.model.Lane;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * Fills a ledger with finished payments and their audit records, for measurements. Ids are random
 * like VTEX's. The documents have a real one's size and are no payments, so nothing can show them.
 */
public final class LedgerFiller {
  static final String DOCUMENT = "{\"filler\":\"" + "x".repeat(1600) + "\"}";

  private static final int BATCH = 20_000;
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private LedgerFiller() {}

  /** Takes a settings file and a number of payments. */
  public static void main(String[] args) throws SQLException {
    fill(Settings.read(Path.of(args[0])).store(), Integer.parseInt(args[1]));
  }

  /** Creates the ledger if need be. No node should be serving from it. */
  public static void fill(StoreSettings settings, int count) throws SQLException {
    Instant start = Instant.now().minusSeconds(count);
    fill(
        settings, count, true, i -> finished(begun(start.plusSeconds(i)), 1, start.plusSeconds(i)));
  }

  /** With the caller's own finished payments. */
  public static void fill(
      StoreSettings settings, int count, boolean audited, IntFunction<PaymentRow> rows)
      throws SQLException {
    Ledger.serve(settings, Clock.systemUTC(), (alert, message) -> {}).close();
    try (Session session = new Session(settings.database(), Access.BULK)) {
      Keys keys = Keys.load(session, settings);
      PaymentWrites payments = new PaymentWrites(keys);
      AuditTable audit =
          new AuditTable(settings.nodeName(), new ChainRules(keys.hash()), session.dialect);
      for (int done = 0; done < count; done += BATCH) {
        List<Save> saves = new ArrayList<>();
        List<QueuedEvent> records = new ArrayList<>();
        for (int i = done; i < Math.min(count, done + BATCH); i++) {
          PaymentRow row = rows.apply(i);
          saves.add(new Save(row, claims(row), List.of(), new CompletableFuture<>()));
          if (audited) {
            events(row).forEach(event -> records.add(new QueuedEvent(event, row.finishedAt())));
          }
        }
        session.write(
            s -> {
              audit.append(s, records);
              return payments.save(s, saves);
            });
      }
      if (session.dialect == Dialect.POSTGRES) {
        session.execute("VACUUM ANALYZE payments, claims, audit_records");
      }
    }
  }

  static PaymentRow begun(Instant time) {
    String reference = randomId().substring(0, 16);
    return new PaymentRow(
        new PaymentKey("filler", randomId()),
        1,
        reference,
        randomId().substring(0, 16),
        randomId(),
        null,
        time.plusSeconds(20),
        null,
        null,
        DOCUMENT);
  }

  static PaymentRow finished(PaymentRow row, long version, Instant time) {
    return new PaymentRow(
        row.key(),
        version,
        row.reference(),
        row.orderId(),
        row.transactionId(),
        randomId().substring(0, 20),
        null,
        null,
        time,
        DOCUMENT);
  }

  static List<Claim> claims(PaymentRow row) {
    return List.of(new Claim("filler", row.acquirerId()));
  }

  /** The two decisions of a secure call, and its result. */
  static List<AuditEvent> events(PaymentRow row) {
    String id = row.reference();
    Function<Lane, AuditEvent> call =
        lane ->
            new AuditEvent.Call(
                id,
                "filler",
                row.key().paymentId(),
                lane,
                "POST",
                "acquirer.example",
                "/v2/transactions",
                null,
                true,
                "authorize",
                "0123456789abcdef",
                null);
    return List.of(
        call.apply(Lane.PROXY),
        call.apply(Lane.SECURE),
        new AuditEvent.Completed(id, "192.0.2.1", "HTTP 200"));
  }

  private static String randomId() {
    return HEX.toHexDigits(ThreadLocalRandom.current().nextLong())
        + HEX.toHexDigits(ThreadLocalRandom.current().nextLong());
  }
}
