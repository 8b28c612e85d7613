package io.cardlane.ledger;

import java.sql.SQLException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The moments that a ledger remembers about itself. */
enum LedgerTime {
  CREATED,
  RESTORED;

  @Nullable Instant read(Session session) throws SQLException {
    return session
        .first(
            "SELECT happened_at FROM ledger_times WHERE name = ?",
            row -> Instant.ofEpochMilli(row.getLong(1)),
            name())
        .orElse(null);
  }

  void write(Session session, Instant time) throws SQLException {
    session.update(
        "INSERT INTO ledger_times (name, happened_at) VALUES (?, ?)"
            + " ON CONFLICT (name) DO UPDATE SET happened_at = excluded.happened_at",
        name(),
        time.toEpochMilli());
  }
}
