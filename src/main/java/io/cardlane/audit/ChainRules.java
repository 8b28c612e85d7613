package io.cardlane.audit;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** How a chain starts, grows and is shortened, such that none of these hides tampering. */
public final class ChainRules {
  private static final Logger LOG = LoggerFactory.getLogger(ChainRules.class);
  private static final String HEAD = "head";
  private static final String ANCHOR = "anchor";

  private final KeyedHash hash;

  public ChainRules(KeyedHash hash) {
    this.hash = hash;
  }

  public Chain start(String node) {
    return new Chain(node, mark(ANCHOR, node, 0, ""), mark(HEAD, node, 0, ""));
  }

  /**
   * Where to append. If the stored head is not one that we left, a number is skipped: the gap keeps
   * the evidence that writing a new, valid head would wipe out.
   *
   * @param newest the highest sequence number among the stored records
   */
  public Chain.Mark resume(Chain chain, long newest) {
    if (headIsSealed(chain) && newest <= chain.head().sequence()) {
      return chain.head();
    }
    LOG.error("The head of audit chain {} was altered; run: cardlane audit verify", chain.node());
    return new Chain.Mark(Math.max(newest, chain.anchor().sequence()) + 1, "", "");
  }

  public Link link(
      String node, long sequence, String previousHash, Instant time, AuditEvent event) {
    String body = AuditJson.body(sequence, event);
    boolean refused = event instanceof AuditEvent.Call call && !call.allowed();
    long millis = time.toEpochMilli();
    return new Link(
        sequence,
        millis,
        refused,
        body,
        hash.of(node, sequence, previousHash, millis, refused, body));
  }

  public Chain.Mark head(String node, Link last) {
    return mark(HEAD, node, last.sequence(), last.hash());
  }

  /**
   * The anchor after purging those of the oldest records that have expired. It rests only on a
   * genuine record, or back-dating one would get the log purged and the loss sealed.
   */
  public Optional<Chain.Mark> anchorAfterPurge(Chain chain, List<Link> oldest, Instant cutoff) {
    Link last = null;
    String previous = chain.anchor().hash();
    for (Link link : oldest) {
      if (link.time() >= cutoff.toEpochMilli()) {
        break;
      }
      if (follows(chain.node(), previous, link)) {
        last = link;
      }
      previous = link.hash();
    }
    return Optional.ofNullable(last)
        .map(link -> mark(ANCHOR, chain.node(), link.sequence(), link.hash()));
  }

  boolean follows(String node, String previousHash, Link link) {
    return link.hash()
        .equals(
            hash.of(node, link.sequence(), previousHash, link.time(), link.refused(), link.body()));
  }

  boolean headIsSealed(Chain chain) {
    return chain
        .head()
        .equals(mark(HEAD, chain.node(), chain.head().sequence(), chain.head().hash()));
  }

  boolean anchorIsSealed(Chain chain) {
    return chain
        .anchor()
        .equals(mark(ANCHOR, chain.node(), chain.anchor().sequence(), chain.anchor().hash()));
  }

  private Chain.Mark mark(String end, String node, long sequence, String linkHash) {
    return new Chain.Mark(sequence, linkHash, hash.of(end, node, sequence, linkHash));
  }
}
