package io.cardlane.audit;

import java.time.Instant;
import java.util.Optional;

/**
 * A record as stored.
 *
 * @param time milliseconds since the epoch
 * @param hash covers the other fields, the node and the hash before it
 */
public record Link(long sequence, long time, boolean refused, String body, String hash) {
  /** Empty if the body cannot be read. */
  public Optional<AuditRecord> read(String node) {
    return AuditJson.event(body)
        .map(event -> new AuditRecord(node, sequence, Instant.ofEpochMilli(time), event));
  }
}
