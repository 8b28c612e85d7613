package io.cardlane.ledger;

import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A bounded queue that takes no lock, so that an event loop never waits to add to it. */
final class BoundedQueue<T> {
  private final Queue<T> items = new ConcurrentLinkedQueue<>();
  private final AtomicInteger size = new AtomicInteger();
  private final int limit;

  BoundedQueue(int limit) {
    this.limit = limit;
  }

  boolean offer(T item) {
    if (size.incrementAndGet() > limit) {
      size.decrementAndGet();
      return false;
    }
    return items.add(item);
  }

  /** Moves items to the list until it has the given size or none are left. */
  List<T> drainTo(List<T> list, int upTo) {
    while (list.size() < upTo) {
      T item = items.poll();
      if (item == null) {
        break;
      }
      size.decrementAndGet();
      list.add(item);
    }
    return list;
  }

  List<T> take(int upTo) {
    return drainTo(new ArrayList<>(), upTo);
  }

  void forEach(Consumer<T> action) {
    items.forEach(action);
  }

  @Nullable T peek() {
    return items.peek();
  }

  int size() {
    return size.get();
  }
}
