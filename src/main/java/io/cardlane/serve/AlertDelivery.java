package io.cardlane.serve;

import com.google.common.util.concurrent.MoreExecutors;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.serve.logs.Masking;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedTransferQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Hands alerts to one listener, so that a slow or failing one never touches a payment. */
final class AlertDelivery implements Alerts, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(AlertDelivery.class);
  private static final int MAX_WAITING = 1000;
  private static final Duration LAST_DELIVERIES = Duration.ofSeconds(2);

  private final AlertListener listener;
  private final AtomicInteger waiting = new AtomicInteger();
  private final AtomicBoolean behind = new AtomicBoolean();
  private final ExecutorService thread;

  AlertDelivery(AlertListener listener) {
    this.listener = listener;
    // This queue takes no lock, and the thread starts now, since alerts are raised on event loops.
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new LinkedTransferQueue<>(),
            new ThreadFactoryBuilder().setNameFormat("alert-listener").setDaemon(true).build(),
            new ThreadPoolExecutor.DiscardPolicy());
    pool.prestartCoreThread();
    this.thread = pool;
  }

  @Override
  public void raise(Alert alert, String message) {
    if (waiting.incrementAndGet() <= MAX_WAITING) {
      thread.execute(() -> deliver(alert, message));
      return;
    }
    waiting.decrementAndGet();
    if (!behind.getAndSet(true)) {
      LOG.warn("The alert listener {} is too slow, and misses alerts", name());
    }
  }

  @Override
  public void close() {
    MoreExecutors.shutdownAndAwaitTermination(thread, LAST_DELIVERIES);
  }

  private void deliver(Alert alert, String message) {
    if (waiting.decrementAndGet() == 0) {
      behind.set(false);
    }
    try {
      listener.onAlert(alert, Masking.clean(message));
    } catch (RuntimeException failure) {
      LOG.error("The alert listener {} failed on {}", name(), alert.code(), failure);
    }
  }

  private String name() {
    return listener.getClass().getName();
  }
}
