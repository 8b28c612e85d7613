package io.cardlane.tools.demo;

import java.util.ArrayDeque;
import java.util.Deque;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stops things in the reverse of the order in which they started, each once. */
public final class Teardown {
  private static final Logger LOG = LoggerFactory.getLogger(Teardown.class);

  private final Deque<AutoCloseable> steps = new ArrayDeque<>();

  public synchronized void add(AutoCloseable step) {
    steps.push(step);
  }

  public <T extends AutoCloseable> T closing(T part) {
    add(part);
    return part;
  }

  /** One failure does not skip the later steps, among which is the ledger's last commit. */
  public synchronized void run() {
    while (!steps.isEmpty()) {
      try {
        steps.pop().close();
      } catch (Exception e) {
        LOG.error("A part did not stop cleanly", e);
      }
    }
  }
}
