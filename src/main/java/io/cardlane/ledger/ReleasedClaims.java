package io.cardlane.ledger;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Claims the ids of the payments that were stored in format 1, which had no claims. */
final class ReleasedClaims {
  private static final Logger LOG = LoggerFactory.getLogger(ReleasedClaims.class);
  private static final int BATCH = 2000;
  private static final long LOG_EVERY = Duration.ofSeconds(5).toNanos();

  /** A payment that is set aside keeps its place, and has its turn once it can be read. */
  private static final String WAITING =
      """
      FROM unclaimed_payments c WHERE payment > ?
        AND (SELECT 1 FROM unreadable_payments u WHERE u.payment = c.payment) IS NULL""";

  private final Writer writer;
  private final ReadPool pool;
  private final PaymentReads reads;
  private final UnreadablePayments unreadable;
  private final ClaimTable claims;

  ReleasedClaims(
      Writer writer, ReadPool pool, PaymentReads reads, UnreadablePayments unreadable, Keys keys) {
    this.writer = writer;
    this.pool = pool;
    this.reads = reads;
    this.unreadable = unreadable;
    this.claims = new ClaimTable(keys);
  }

  /** Blocks. Nodes that run it together all go from the oldest up, so the oldest keeps an id. */
  void run(Function<PaymentRow, List<Claim>> claimsOf) {
    List<Long> batch = waitingAfter(Long.MIN_VALUE);
    if (batch.isEmpty()) {
      return;
    }
    LOG.info("Recording which ids belong to the payments of the earlier version");
    long done = 0;
    long lastLogged = System.nanoTime();
    for (; !batch.isEmpty(); batch = waitingAfter(batch.get(batch.size() - 1))) {
      claim(batch, claimsOf);
      done += batch.size();
      if (System.nanoTime() - lastLogged >= LOG_EVERY) {
        lastLogged = System.nanoTime();
        LOG.info("Recorded the ids of {} payments so far", done);
      }
    }
    LOG.info("Recorded the ids of {} payments", done);
  }

  private void claim(List<Long> batch, Function<PaymentRow, List<Claim>> claimsOf) {
    List<StoredPayment> found =
        requireNonNull(pool.search(session -> reads.byIds(session, batch)).block());
    unreadable.setAsideAmong(found).block();
    List<ClaimTable.Request> requests = new ArrayList<>();
    for (PaymentRow row : StoredPayment.readable(found)) {
      try {
        claimsOf.apply(row).forEach(claim -> requests.add(claims.request(claim, row.key())));
      } catch (RuntimeException e) {
        // Its message could quote the document.
        LOG.warn("The ids of payment {} were passed over: {}", row.key(), e.getClass().getName());
      }
    }
    List<Long> done = new ArrayList<>(batch);
    found.stream()
        .filter(each -> each.problem() != null)
        .forEach(each -> done.remove(Long.valueOf(each.id())));
    writer
        .run(
            session -> {
              ClaimTable.insert(session, requests);
              return session.update(
                  "DELETE FROM unclaimed_payments WHERE payment" + session.dialect.inList(),
                  session.dialect.list(done));
            })
        .block();
  }

  private List<Long> waitingAfter(long payment) {
    String sql = "SELECT payment " + WAITING + " ORDER BY payment LIMIT ?";
    return requireNonNull(
        pool.search(session -> session.query(sql, row -> row.getLong(1), payment, BATCH)).block());
  }
}
