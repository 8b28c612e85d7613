package io.cardlane.audit;

import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Walks one chain a page at a time, so that no transaction stays open and memory stays small. */
final class Cursor {
  private static final int PAGE = 1000;

  private final AuditStorage storage;
  private final String node;
  private final Deque<Link> page = new ArrayDeque<>();
  private long after;
  private boolean lastPage;

  Cursor(AuditStorage storage, String node, long after) {
    this.storage = storage;
    this.node = node;
    this.after = after;
  }

  /** Starts near the given time, found by bisection since a chain is in order of time. */
  static Cursor from(AuditStorage storage, Chain chain, Instant time) {
    long low = chain.anchor().sequence();
    long high = chain.head().sequence();
    while (high - low > PAGE) {
      long middle = low + (high - low) / 2;
      List<Link> probe = storage.links(chain.node(), middle - 1, 1);
      if (!probe.isEmpty() && probe.get(0).time() < time.toEpochMilli()) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return new Cursor(storage, chain.node(), low);
  }

  String node() {
    return node;
  }

  @Nullable Link peek() {
    if (page.isEmpty() && !lastPage) {
      page.addAll(storage.links(node, after, PAGE));
      lastPage = page.size() < PAGE;
      after = page.isEmpty() ? after : page.getLast().sequence();
    }
    return page.peek();
  }

  @Nullable Link next() {
    return peek() == null ? null : page.remove();
  }
}
