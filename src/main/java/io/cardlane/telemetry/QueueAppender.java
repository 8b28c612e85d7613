package io.cardlane.telemetry;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/**
 * Hands lines to a writer thread, and drops them when it is too far behind. Logback's AsyncAppender
 * takes a lock, on which an event loop could park.
 */
final class QueueAppender extends UnsynchronizedAppenderBase<ILoggingEvent> {
  static final int CAPACITY = 8192;
  private static final int BATCH_CHARS = 32 << 10;

  private final Queue<ILoggingEvent> queue = new ConcurrentLinkedQueue<>();
  private final AtomicInteger queued = new AtomicInteger();
  private final AtomicLong dropped = new AtomicLong();
  private final Consumer<String> out;
  private final Thread writer = new Thread(this::writeUntilStopped, "log-writer");
  private volatile LogSettings.Format format = LogSettings.Format.TEXT;

  QueueAppender(Consumer<String> out) {
    this.out = out;
  }

  @Override
  public void start() {
    super.start();
    writer.setDaemon(true);
    writer.start();
  }

  @Override
  public void stop() {
    super.stop();
    LockSupport.unpark(writer);
  }

  @Override
  protected void append(ILoggingEvent event) {
    if (queued.incrementAndGet() > CAPACITY) {
      queued.decrementAndGet();
      dropped.incrementAndGet();
      return;
    }
    event.prepareForDeferredProcessing();
    queue.add(event);
    LockSupport.unpark(writer);
  }

  void format(LogSettings.Format format) {
    this.format = format;
  }

  long dropped() {
    return dropped.get();
  }

  synchronized void drain() {
    StringBuilder batch = new StringBuilder();
    for (ILoggingEvent event = queue.poll(); event != null; event = queue.poll()) {
      queued.decrementAndGet();
      batch
          .append(format == LogSettings.Format.JSON ? LogLine.json(event) : LogLine.text(event))
          .append('\n');
      if (batch.length() > BATCH_CHARS) {
        out.accept(batch.toString());
        batch.setLength(0);
      }
    }
    if (!batch.isEmpty()) {
      out.accept(batch.toString());
    }
  }

  private void writeUntilStopped() {
    while (isStarted()) {
      drain();
      // Formatting may load classes and use up the wake-up, so the queue is looked at again.
      if (queue.isEmpty()) {
        LockSupport.park();
      }
    }
  }
}
