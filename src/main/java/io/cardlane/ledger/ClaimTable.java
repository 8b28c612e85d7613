package io.cardlane.ledger;

import io.cardlane.audit.KeyedHash;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Which payment owns each id. A claim is stored as 64 bits of a keyed hash, which keeps its index
 * small: among a hundred million, the next one collides once in 10^11.
 */
final class ClaimTable {
  private static final String INSERT_ONE =
      """
      INSERT INTO claims (hash, payment) SELECT ?, id FROM payments
      WHERE payment_id = ? AND merchant = ? ON CONFLICT DO NOTHING""";

  // The LIMIT keeps the planner from reordering the rows.
  private static final String INSERT_ALL =
      """
      INSERT INTO claims (hash, payment)
      SELECT c.hash, p.id FROM unnest(?, ?, ?) AS c (hash, payment_id, merchant),
        LATERAL (SELECT id FROM payments WHERE payment_id = c.payment_id AND merchant = c.merchant LIMIT 1) AS p
      ON CONFLICT DO NOTHING""";

  /** A claim that a payment makes. */
  record Request(long hash, Claim claim, PaymentKey payment) {}

  private final KeyedHash hash;

  /** Give each thread its own, since hashing takes a lock. */
  ClaimTable(Keys keys) {
    this.hash = keys.hash();
  }

  Request request(Claim claim, PaymentKey payment) {
    return new Request(hash(claim), claim, payment);
  }

  Optional<PaymentKey> owner(Session session, Claim claim) throws SQLException {
    return owners(session, List.of(hash(claim))).values().stream().findFirst();
  }

  /**
   * Stores the claims that nobody owns yet; of equal ones, the first. Every node inserts in the
   * order of the hashes, so none can deadlock another.
   *
   * @return whether all were new
   */
  static boolean insert(Session session, List<Request> requests) throws SQLException {
    List<Object[]> rows =
        requests.stream()
            .sorted(Comparator.comparingLong(Request::hash))
            .map(
                each ->
                    new Object[] {
                      each.hash(), each.payment().paymentId(), each.payment().merchant()
                    })
            .toList();
    return session.insertAll(INSERT_ONE, INSERT_ALL, rows) == rows.size();
  }

  static Map<Long, PaymentKey> owners(Session session, List<Long> hashes) throws SQLException {
    Map<Long, PaymentKey> owners = new HashMap<>();
    session
        .query(
            ownersQuery(session.dialect),
            row -> Map.entry(row.getLong(1), new PaymentKey(row.getString(2), row.getString(3))),
            session.dialect.list(hashes))
        .forEach(owner -> owners.put(owner.getKey(), owner.getValue()));
    return owners;
  }

  static String ownersQuery(Dialect dialect) {
    // Subqueries, which no planner can turn into a pass over all payments as it could a join.
    return """
        SELECT hash, (SELECT merchant FROM payments WHERE id = payment),
          (SELECT payment_id FROM payments WHERE id = payment)
        FROM claims WHERE (SELECT 1 FROM payments WHERE id = payment) = 1 AND hash"""
        + dialect.inList();
  }

  private long hash(Claim claim) {
    return HexFormat.fromHexDigitsToLong(hash.of("claim", claim.account(), claim.id()), 0, 16);
  }
}
