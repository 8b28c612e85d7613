package io.cardlane.protocol;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Bounds the requests in flight and the bytes of their bodies. Nothing queues: past it, 503. */
final class Capacity {
  private final int maxRequests;
  private final long maxBytes;
  private final AtomicInteger requests = new AtomicInteger();
  private final AtomicLong bytes = new AtomicLong();

  Capacity(int maxRequests, long maxBytes) {
    this.maxRequests = maxRequests;
    this.maxBytes = maxBytes;
  }

  int inFlight() {
    return requests.get();
  }

  /**
   * @throws HttpError if there is no room
   */
  Share admit() {
    if (requests.incrementAndGet() > maxRequests) {
      requests.decrementAndGet();
      throw overloaded("requests");
    }
    return new Share();
  }

  private static HttpError overloaded(String what) {
    return new HttpError(
        503,
        "overloaded",
        "Too many " + what + " are in flight; nothing was done, try again shortly");
  }

  /** One request's part. Its bytes count until it ends, as what was parsed from them lives on. */
  final class Share {
    private long held;
    private boolean released;

    synchronized void grow(int more) {
      if (released) {
        return;
      }
      held += more;
      if (bytes.addAndGet(more) > maxBytes) {
        throw overloaded("bytes of requests");
      }
    }

    synchronized void release() {
      if (!released) {
        released = true;
        bytes.addAndGet(-held);
        requests.decrementAndGet();
      }
    }
  }
}
