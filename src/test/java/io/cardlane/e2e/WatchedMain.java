package io.cardlane.e2e;

import io.cardlane.cli.Main;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import reactor.blockhound.BlockHound;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The real entry point, with BlockHound reporting each blocking call on an event loop. */
public final class WatchedMain {
  static final String REPORT = "BLOCKING CALL";
  static final String PROOF = "BlockHound is watching";

  private WatchedMain() {}

  public static void main(String[] arguments) throws Exception {
    AtomicBoolean proved = new AtomicBoolean();
    BlockHound.builder()
        .loadIntegrations()
        // Reading the jar for a class that is used for the first time.
        .allowBlockingCallsInside(ClassLoader.class.getName(), "loadClass")
        // The log's queue is locked for one insertion, and never while a line is written.
        .allowBlockingCallsInside("ch.qos.logback.core.AsyncAppenderBase", "append")
        .allowBlockingCallsInside(WatchedMain.class.getName(), "report")
        .blockingMethodCallback(
            method -> report(proved.getAndSet(true) ? REPORT + " " + method : PROOF))
        .install();
    Mono.fromRunnable(() -> LockSupport.parkNanos(1)).subscribeOn(Schedulers.parallel()).block();
    Main.main(arguments);
  }

  private static void report(String text) {
    new Throwable(text + " on " + Thread.currentThread().getName()).printStackTrace();
  }
}
