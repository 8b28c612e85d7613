package io.cardlane.serve.logs;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import io.cardlane.config.LogSettings;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.springframework.boot.logging.logback.StructuredLogEncoder;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.Environment;

/** Logback's async appender on standard error. It counts the lines that it has no room for. */
final class StandardError extends AsyncAppender {
  static final int CAPACITY = 8192;

  /** Room for the threads that passed the check together, so that none is dropped uncounted. */
  private static final int SPARE_ROOM = 256;

  private static final Duration FLUSH_LIMIT = Duration.ofSeconds(5);

  private final AtomicLong accepted = new AtomicLong();
  private final AtomicLong written = new AtomicLong();
  private final AtomicLong dropped = new AtomicLong();
  private final ConsoleAppender<ILoggingEvent> console =
      new ConsoleAppender<>() {
        @Override
        public void doAppend(ILoggingEvent event) {
          super.doAppend(event);
          written.incrementAndGet();
        }
      };

  StandardError(LoggerContext context) {
    setName("cardlane");
    setContext(context);
    setQueueSize(CAPACITY + SPARE_ROOM);
    setDiscardingThreshold(SPARE_ROOM);
    setNeverBlock(true);
    console.setContext(context);
    console.setTarget("System.err");
    format(LogSettings.Format.TEXT);
    console.start();
    addAppender(console);
    start();
  }

  void format(LogSettings.Format format) {
    if (getContext().getObject(Environment.class.getName()) == null) {
      getContext().putObject(Environment.class.getName(), new AbstractEnvironment() {});
    }
    StructuredLogEncoder encoder = new StructuredLogEncoder();
    encoder.setContext(getContext());
    encoder.setFormat(
        (format == LogSettings.Format.JSON ? JsonFormat.class : TextFormat.class).getName());
    encoder.start();
    console.setEncoder(encoder);
  }

  long dropped() {
    return dropped.get();
  }

  /** Waits for what is queued, but not for a reader that is stuck. */
  void flush() {
    long target = accepted.get();
    long deadline = System.nanoTime() + FLUSH_LIMIT.toNanos();
    while (written.get() < target && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(1_000_000);
    }
  }

  /** Logback asks only when the queue is full. */
  @Override
  protected boolean isDiscardable(ILoggingEvent event) {
    dropped.incrementAndGet();
    return true;
  }

  @Override
  protected void preprocess(ILoggingEvent event) {
    super.preprocess(event);
    accepted.incrementAndGet();
  }
}
