package io.cardlane.audit;

/**
 * The two ends of one node's records.
 *
 * @param anchor the last record that was purged, from which the kept ones hang
 * @param head the last record that was written
 */
public record Chain(String node, Mark anchor, Mark head) {
  /**
   * @param seal shows that a holder of the key put this end here
   */
  public record Mark(long sequence, String hash, String seal) {}
}
