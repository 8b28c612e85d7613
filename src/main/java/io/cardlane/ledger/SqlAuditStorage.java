package io.cardlane.ledger;

import static java.util.Objects.requireNonNull;

import io.cardlane.audit.AuditStorage;
import io.cardlane.audit.Chain;
import io.cardlane.audit.Link;
import java.util.List;

/** Reads the audit chains. It blocks. */
record SqlAuditStorage(ReadPool pool) implements AuditStorage {
  @Override
  public List<Chain> chains() {
    return requireNonNull(pool.search(AuditTable::chains).block());
  }

  @Override
  public List<Link> links(String node, long after, int limit) {
    return requireNonNull(
        pool.search(session -> AuditTable.links(session, node, after, limit)).block());
  }
}
