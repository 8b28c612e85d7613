package io.cardlane.ledger;

import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.Map;

/** How a database would run each of the ledger's queries. */
final class QueryPlans {
  private QueryPlans() {}

  static Map<String, String> of(Database database) throws SQLException {
    long now = System.currentTimeMillis();
    Map<String, String> plans = new LinkedHashMap<>();
    try (Session s = new Session(database, Dialect.Access.SERVE)) {
      plans.put("find", plan(s, SqlPaymentStore.FIND, "p", "m"));
      plans.put(
          "save",
          plan(s, PaymentWrites.UPDATE, 2, "a", now, now, now, new byte[1], "o", "t", "p", "m", 1));
      plans.put("due", plan(s, SqlPaymentStore.DUE, now, 100));
      plans.put("by reference", plan(s, SqlPaymentStore.BY_REFERENCE, "r"));
      plans.put("by acquirer id", plan(s, SqlPaymentStore.byAcquirerId(s.dialect), "a", "m"));
      plans.put("attention", plan(s, SqlPaymentStore.ATTENTION, 100));
      plans.put("newest", plan(s, SqlPaymentStore.NEWEST, 100));
      plans.put("search", plan(s, SqlPaymentStore.search(s.dialect), "x", "x", "x", "x", "x", 100));
      plans.put(
          "purge",
          plan(s, PaymentWrites.PURGE.formatted(s.dialect.lockFreeRows), now, Purge.BATCH));
      plans.put("refusals", plan(s, AuditTable.REFUSALS, 100));
    }
    return plans;
  }

  private static String plan(Session session, String sql, Object... values) throws SQLException {
    boolean sqlite = session.dialect == Dialect.SQLITE;
    String explain = sqlite ? "EXPLAIN QUERY PLAN " : "EXPLAIN (COSTS OFF) ";
    return String.join(
        "; ",
        session.query(
            explain + sql, row -> row.getString(sqlite ? 4 : 1).replace("->", "").strip(), values));
  }
}
