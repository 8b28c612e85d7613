package io.cardlane.ledger;

import io.cardlane.audit.AuditRecord;
import io.cardlane.audit.Chain;
import io.cardlane.audit.ChainRules;
import io.cardlane.audit.Head;
import io.cardlane.audit.Link;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The audit chains in the database. A chain's head is read and locked in the transaction that
 * extends it, so a chain stays whole through kills, lost commits and processes that share a name.
 */
final class AuditTable {
  /** The chain that operators' commands write to. */
  static final String COMMANDS = "commands";

  private static final String CHAIN =
      "node, anchor_seq, anchor_hash, anchor_seal, head_seq, head_hash, head_seal";
  private static final String LINK = "seq, recorded_at, refused, body, hash, node";
  private static final String INSERT_ALL =
      "INSERT INTO audit_records (" + LINK + ") SELECT * FROM unnest(?, ?, ?, ?, ?, ?)";
  private static final String INSERT_ONE =
      "INSERT INTO audit_records (" + LINK + ") VALUES (?, ?, ?, ?, ?, ?)";
  static final String REFUSALS =
      "SELECT " + LINK + " FROM audit_records WHERE refused = 1 ORDER BY recorded_at DESC LIMIT ?";

  private final String node;
  private final ChainRules rules;
  private final String lockHead;
  private @Nullable Head appended;
  private volatile @Nullable Head head;

  AuditTable(String node, ChainRules rules, Dialect dialect) {
    this.node = node;
    this.rules = rules;
    this.lockHead =
        "SELECT "
            + CHAIN
            + ", (SELECT max(seq) FROM audit_records WHERE node = ?) FROM audit_chains WHERE node = ?"
            + dialect.lockRows;
  }

  /** A transaction starts, so an append that was not committed is void. */
  void begin() {
    appended = null;
  }

  void append(Session session, List<QueuedEvent> events) throws SQLException {
    if (events.isEmpty()) {
      return;
    }
    Chain.Mark start = lockHead(session);
    Link last = new Link(start.sequence(), 0, false, "", start.hash());
    List<Object[]> rows = new ArrayList<>();
    for (QueuedEvent queued : events) {
      last = rules.link(node, last.sequence() + 1, last.hash(), queued.time, queued.event);
      rows.add(
          new Object[] {
            last.sequence(), last.time(), last.refused() ? 1L : 0L, last.body(), last.hash(), node
          });
    }
    session.insertAll(INSERT_ONE, INSERT_ALL, rows);
    Chain.Mark end = rules.head(node, last);
    session.update(
        "UPDATE audit_chains SET head_seq = ?, head_hash = ?, head_seal = ? WHERE node = ?",
        end.sequence(),
        end.hash(),
        end.seal(),
        node);
    appended = new Head(node, end.sequence(), end.hash());
  }

  /** The last append is on disk. */
  void committed() {
    if (appended != null) {
      head = appended;
    }
  }

  /** The newest record that this process has written. */
  @Nullable Head head() {
    return head;
  }

  /** Removes up to the limit of one chain's expired records, and says how many went. */
  int purge(Session session, String chainNode, Instant cutoff, int limit) throws SQLException {
    for (Chain chain :
        session.query(
            "SELECT " + CHAIN + " FROM audit_chains WHERE node = ?" + session.dialect.lockRows,
            AuditTable::chain,
            chainNode)) {
      Chain.Mark anchor =
          rules
              .anchorAfterPurge(
                  chain, links(session, chainNode, chain.anchor().sequence(), limit), cutoff)
              .orElse(null);
      if (anchor != null) {
        session.update(
            "UPDATE audit_chains SET anchor_seq = ?, anchor_hash = ?, anchor_seal = ? WHERE node = ?",
            anchor.sequence(),
            anchor.hash(),
            anchor.seal(),
            chainNode);
        return session.update(
            "DELETE FROM audit_records WHERE node = ? AND seq <= ?", chainNode, anchor.sequence());
      }
    }
    return 0;
  }

  static List<Chain> chains(Session session) throws SQLException {
    // Names first: a chain that starts between the two queries must not seem to have lost its ends.
    Map<String, Chain> chains = new TreeMap<>();
    Chain.Mark missing = new Chain.Mark(0, "", "");
    String next = "SELECT node FROM audit_records WHERE node > ? ORDER BY node LIMIT 1";
    for (var name = session.first(next, row -> row.getString(1), "");
        name.isPresent();
        name = session.first(next, row -> row.getString(1), name.get())) {
      chains.put(name.get(), new Chain(name.get(), missing, missing));
    }
    session
        .query("SELECT " + CHAIN + " FROM audit_chains", AuditTable::chain)
        .forEach(chain -> chains.put(chain.node(), chain));
    return List.copyOf(chains.values());
  }

  static List<Link> links(Session session, String node, long after, int limit) throws SQLException {
    return session.query(
        "SELECT " + LINK + " FROM audit_records WHERE node = ? AND seq > ? ORDER BY seq LIMIT ?",
        AuditTable::link,
        node,
        after,
        limit);
  }

  static List<AuditRecord> refusals(Session session, int limit) throws SQLException {
    return session.query(REFUSALS, row -> link(row).read(row.getString(6)), limit).stream()
        .flatMap(Optional::stream)
        .toList();
  }

  private Chain.Mark lockHead(Session session) throws SQLException {
    Session.Mapper<Chain.Mark> resume = row -> rules.resume(chain(row), row.getLong(8));
    Optional<Chain.Mark> found = session.first(lockHead, resume, node, node);
    if (found.isPresent()) {
      return found.get();
    }
    Chain fresh = rules.start(node);
    session.update(
        "INSERT INTO audit_chains ("
            + CHAIN
            + ") VALUES (?, 0, '', ?, 0, '', ?) ON CONFLICT DO NOTHING",
        node,
        fresh.anchor().seal(),
        fresh.head().seal());
    return session.first(lockHead, resume, node, node).orElseThrow();
  }

  private static Chain chain(ResultSet row) throws SQLException {
    return new Chain(
        row.getString(1),
        new Chain.Mark(row.getLong(2), row.getString(3), row.getString(4)),
        new Chain.Mark(row.getLong(5), row.getString(6), row.getString(7)));
  }

  private static Link link(ResultSet row) throws SQLException {
    return new Link(
        row.getLong(1), row.getLong(2), row.getLong(3) == 1, row.getString(4), row.getString(5));
  }
}
