package io.cardlane.tools.conformance;

import io.cardlane.sandbox.wire.WireRequest;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** One payment's callbacks as they arrive. Each must use the payment's URL exactly. */
final class Callbacks {
  private static final int MAX_KEPT = 64;

  private final BlockingQueue<Message> arrived = new LinkedBlockingQueue<>();
  private final String target;
  private volatile boolean misaddressed;

  Callbacks(String callbackUrl) {
    // A tunnel may strip its own base path.
    this.target = callbackUrl.substring(callbackUrl.lastIndexOf("/api/pvt/"));
  }

  void add(WireRequest request) {
    if (!request.method().equals("POST") || !request.target().endsWith(target)) {
      misaddressed = true;
    }
    if (arrived.size() < MAX_KEPT) {
      arrived.add(new Message("callback", 0, request.json(), System.nanoTime()));
    }
  }

  Optional<Message> await(Duration wait) {
    try {
      Message message = arrived.poll(wait.toMillis(), TimeUnit.MILLISECONDS);
      Mismatch.unless(
          !misaddressed,
          "a POST to the callbackUrl exactly as sent",
          "another method, path or query");
      return Optional.ofNullable(message);
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new Mismatch("a callback", "an interruption");
    }
  }
}
