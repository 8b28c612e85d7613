package io.cardlane.audit;

import java.util.List;

/**
 * What checking the chains showed.
 *
 * @param faults in each chain's order, at most ten for one chain
 */
public record IntegrityReport(long records, List<Head> heads, List<Fault> faults) {
  public enum Kind {
    CHANGED,
    REMOVED,
    REORDERED
  }

  public record Fault(String node, long sequence, Kind kind, String message) {}

  public boolean intact() {
    return faults.isEmpty();
  }
}
