package io.cardlane.audit;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the audit log of all nodes. Every method blocks, and works while nodes write. */
public final class AuditLog {
  private static final Logger LOG = LoggerFactory.getLogger(AuditLog.class);

  /** How far a node's clock may have been set back without a time filter missing records. */
  private static final Duration CLOCK_SLACK = Duration.ofHours(2);

  private final AuditStorage storage;
  private final ChainRules rules;

  public AuditLog(AuditStorage storage, ChainRules rules) {
    this.storage = storage;
    this.rules = rules;
  }

  public IntegrityReport verify() {
    return verify(List.of());
  }

  /**
   * @param logged heads from the nodes' logs, which the chains must still hold or have purged
   */
  public IntegrityReport verify(List<Head> logged) {
    long records = 0;
    List<Head> heads = new ArrayList<>();
    List<IntegrityReport.Fault> faults = new ArrayList<>();
    for (Chain chain : storage.chains()) {
      IntegrityReport one = new ChainCheck(storage, rules, chain, logged).run();
      records += one.records();
      heads.addAll(one.heads());
      faults.addAll(one.faults());
    }
    logged.stream()
        .map(Head::node)
        .distinct()
        .filter(node -> heads.stream().noneMatch(head -> head.node().equals(node)))
        .forEach(
            node ->
                faults.add(
                    new IntegrityReport.Fault(
                        node,
                        1,
                        IntegrityReport.Kind.REMOVED,
                        "the whole chain of " + node + " was removed")));
    return new IntegrityReport(records, heads, faults);
  }

  /** Oldest first. A call comes once, with its result, which is "unknown" if none was recorded. */
  public void list(AuditFilter filter, Consumer<AuditRecord> out) {
    CallJoiner joiner = new CallJoiner(out);
    scan(filter, record -> joiner.accept(record, filter.accepts(record)));
    joiner.finish();
  }

  public AuditUsage usage() {
    UsageTally tally = new UsageTally();
    scan(AuditFilter.ALL, tally::add);
    return tally.result();
  }

  /** One line of JSON. */
  public static String toJson(AuditRecord record) {
    return AuditJson.line(record);
  }

  /** Merges the chains by time, from a little before the filter's period to a little after it. */
  private void scan(AuditFilter filter, Consumer<AuditRecord> out) {
    var cursors =
        new PriorityQueue<Cursor>(
            Comparator.comparingLong(cursor -> requireNonNull(cursor.peek()).time()));
    Instant from = requireNonNullElse(filter.since(), Instant.EPOCH).minus(CLOCK_SLACK);
    long end =
        filter.until() == null ? Long.MAX_VALUE : filter.until().plus(CLOCK_SLACK).toEpochMilli();
    for (Chain chain : storage.chains()) {
      if (filter.node() == null || filter.node().equalsIgnoreCase(chain.node())) {
        Cursor cursor = Cursor.from(storage, chain, from);
        if (cursor.peek() != null) {
          cursors.add(cursor);
        }
      }
    }
    while (!cursors.isEmpty()) {
      Cursor cursor = cursors.remove();
      Link link = requireNonNull(cursor.next());
      link.read(cursor.node())
          .ifPresentOrElse(
              out,
              () ->
                  LOG.warn(
                      "Audit record {} of {} cannot be read; run: cardlane audit verify",
                      link.sequence(),
                      cursor.node()));
      if (link.time() <= end && cursor.peek() != null) {
        cursors.add(cursor);
      }
    }
  }
}
