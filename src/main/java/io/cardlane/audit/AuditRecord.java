package io.cardlane.audit;

import java.time.Instant;

/** An event at its place in a node's chain. */
public record AuditRecord(String node, long sequence, Instant time, AuditEvent event) {}
