package io.cardlane.audit;

import java.util.List;

/** Where the records are read from. Both methods block. */
public interface AuditStorage {
  /** Every node that has records or had them. Ends that are missing come with empty seals. */
  List<Chain> chains();

  /** One node's records after the given sequence number, in order. */
  List<Link> links(String node, long after, int limit);
}
