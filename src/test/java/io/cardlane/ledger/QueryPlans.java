package io.cardlane.ledger;

import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** How a database would run each of the ledger's queries. */
final class QueryPlans {
  private QueryPlans() {}

  static Map<String, String> of(Database database) throws SQLException {
    long now = System.currentTimeMillis();
    Map<String, String> plans = new LinkedHashMap<>();
    try (Session s = new Session(database, Access.READ)) {
      plans.put("find", plan(s, PaymentReads.SELECT + SqlPaymentStore.FIND, "p", "m"));
      plans.put(
          "save",
          plan(s, PaymentWrites.UPDATE, 2, "a", now, now, now, new byte[1], "o", "t", "p", "m", 1));
      plans.put("due", plan(s, PaymentReads.SELECT + SqlPaymentStore.DUE, now, 100));
      plans.put(
          "by reference",
          plan(s, PaymentReads.SELECT + SqlPaymentStore.byReference(s.dialect), "r"));
      plans.put(
          "by acquirer id",
          plan(s, PaymentReads.SELECT + SqlPaymentStore.byAcquirerId(s.dialect), "a", "m"));
      plans.put("attention", plan(s, PaymentReads.SELECT + SqlPaymentStore.ATTENTION, 100));
      plans.put("newest", plan(s, PaymentReads.SELECT + SqlPaymentStore.NEWEST, 100));
      plans.put(
          "search",
          plan(
              s,
              PaymentReads.SELECT + SqlPaymentStore.search(s.dialect),
              "x",
              "x",
              "x",
              "x",
              "x",
              100));
      plans.put("purge", plan(s, PaymentReads.SELECT + SqlPaymentStore.EXPIRED, now, Purge.BATCH));
      plans.put("period", plan(s, PaymentPages.FINISHED, 0L, now, 0L, 1L, 100));
      plans.put("owner", plan(s, ClaimTable.ownersQuery(s.dialect), s.dialect.list(List.of(1L))));
      plans.put("refusals", plan(s, AuditTable.REFUSALS, 100));
    }
    return plans;
  }

  private static String plan(Session session, String sql, Object... values) throws SQLException {
    boolean sqlite = session.dialect == Dialect.SQLITE;
    String explain = sqlite ? "EXPLAIN QUERY PLAN " : "EXPLAIN (COSTS OFF) ";
    List<String> steps =
        session.read(
            s ->
                s.query(
                    explain + sql,
                    row -> row.getString(sqlite ? 4 : 1).replace("->", "").strip(),
                    values));
    return String.join("; ", steps);
  }
}
