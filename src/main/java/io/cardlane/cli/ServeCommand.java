package io.cardlane.cli;

import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.serve.Connector;
import io.cardlane.serve.logs.Logging;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "serve", description = "Run the connector until it is told to stop.")
final class ServeCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(ServeCommand.class);

  @Mixin private ConfigOption config = new ConfigOption();

  @Override
  public Integer call() throws InterruptedException {
    Settings settings = config.settings(Secrets.ALL);
    Logging.apply(settings.log());
    tuneNetwork();
    Connector connector = Connector.start(settings);
    CountDownLatch stopped = new CountDownLatch(1);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(connector, stopped), "shutdown"));
    connector.logReady();
    stopped.await();
    return Exit.DONE;
  }

  /** Defaults that the benchmark chose. A {@code -D} option overrides each. */
  private static void tuneNetwork() {
    // One core is left to the ledger's writer, and fewer loops each find more to do when they wake.
    int loops = Math.max(1, Runtime.getRuntime().availableProcessors() - 1);
    System.getProperties().putIfAbsent("reactor.netty.ioWorkerCount", Integer.toString(loops));
    // Reactor Netty turns reading off and on for each message, which costs native epoll a system
    // call each time.
    System.getProperties().putIfAbsent("reactor.netty.native", "false");
    System.getProperties().putIfAbsent("io.netty.leakDetection.level", "disabled");
  }

  private static void stop(Connector connector, CountDownLatch stopped) {
    LOG.info("Stopping once the calls in flight are finished");
    connector.drainAndClose();
    LOG.info("Stopped");
    Logging.flush();
    stopped.countDown();
  }
}
