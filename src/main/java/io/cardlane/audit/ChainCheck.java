package io.cardlane.audit;

import io.cardlane.audit.IntegrityReport.Fault;
import io.cardlane.audit.IntegrityReport.Kind;
import java.util.ArrayList;
import java.util.List;

/** Checks one chain from its anchor to its head. */
final class ChainCheck {
  private static final int MAX_FAULTS = 10;

  private final AuditStorage storage;
  private final ChainRules rules;
  private final Chain chain;
  private final List<Head> witnessed = new ArrayList<>();
  private final List<Fault> faults = new ArrayList<>();
  private long sequence;
  private String hash;
  private long records;

  /**
   * @param logged heads that this chain is known to have had
   */
  ChainCheck(AuditStorage storage, ChainRules rules, Chain chain, List<Head> logged) {
    this.storage = storage;
    this.rules = rules;
    this.chain = chain;
    logged.stream().filter(head -> head.node().equals(chain.node())).forEach(witnessed::add);
    sequence = chain.anchor().sequence();
    hash = chain.anchor().hash();
  }

  IntegrityReport run() {
    if (!rules.anchorIsSealed(chain)) {
      fault(
          sequence + 1, Kind.REMOVED, "is where the chain now starts, but no purge left it there");
    }
    Cursor cursor = new Cursor(storage, chain.node(), sequence);
    for (Link link = cursor.next(); link != null; link = cursor.next()) {
      check(link);
    }
    if (rules.headIsSealed(chain)) {
      witnessed.add(new Head(chain.node(), chain.head().sequence(), chain.head().hash()));
    } else {
      fault(
          sequence + 1,
          Kind.REMOVED,
          "and later ones may have been cut off: the chain's head was altered");
    }
    long reached = witnessed.stream().mapToLong(Head::sequence).max().orElse(0);
    if (reached > sequence && !purgedMeanwhile(reached)) {
      fault(sequence + 1, Kind.REMOVED, "was removed: the chain had reached record " + reached);
    }
    return new IntegrityReport(records, List.of(new Head(chain.node(), sequence, hash)), faults);
  }

  private void check(Link link) {
    long missing = link.sequence() - sequence - 1;
    if (missing > 0 && !purgedMeanwhile(link.sequence() - 1)) {
      fault(
          sequence + 1,
          Kind.REMOVED,
          missing == 1 ? "was removed" : "and the " + (missing - 1) + " after it were removed");
    } else if (link.sequence() <= sequence) {
      return; // read just before it was purged
    } else if (!rules.follows(chain.node(), hash, link)) {
      String own = AuditJson.parse(link.body()).getOrDefault("seq", "");
      if (own.matches("\\d{1,18}") && Long.parseLong(own) != link.sequence()) {
        fault(
            link.sequence(),
            Kind.REORDERED,
            "was reordered: record " + own + " stands in its place");
      } else {
        fault(link.sequence(), Kind.CHANGED, "was changed");
      }
    }
    for (Head head : witnessed) {
      if (head.sequence() == link.sequence() && !head.hash().equals(link.hash())) {
        fault(
            link.sequence(),
            Kind.CHANGED,
            "is not the one that was logged: the chain was cut back and has grown again");
      }
    }
    sequence = link.sequence();
    hash = link.hash();
    records++;
  }

  /** A serving node may purge while we read. If it did, go on from its new anchor. */
  private boolean purgedMeanwhile(long upTo) {
    for (Chain now : storage.chains()) {
      if (now.node().equals(chain.node())
          && now.anchor().sequence() >= upTo
          && rules.anchorIsSealed(now)) {
        sequence = now.anchor().sequence();
        hash = now.anchor().hash();
        return true;
      }
    }
    return false;
  }

  private void fault(long at, Kind kind, String what) {
    if (faults.size() < MAX_FAULTS) {
      faults.add(
          new Fault(chain.node(), at, kind, "record " + at + " of " + chain.node() + " " + what));
    }
  }
}
