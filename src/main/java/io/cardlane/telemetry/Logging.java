package io.cardlane.telemetry;

import static java.util.Objects.requireNonNull;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ConfiguratorRank;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sets Logback up in code, which starts faster than XML. Until told otherwise it logs warnings as
 * text.
 */
@ConfiguratorRank(ConfiguratorRank.CUSTOM_TOP_PRIORITY)
public final class Logging extends ContextAwareBase implements Configurator {
  private static volatile @Nullable QueueAppender appender;

  @Override
  public ExecutionStatus configure(LoggerContext context) {
    QueueAppender queue = new QueueAppender(line -> System.err.print(line));
    queue.setContext(context);
    queue.start();
    // Below these levels the libraries print URLs, headers, bodies and SQL parameters.
    context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
    for (String quotesUrls : List.of("reactor.netty", "io.netty", "org.flywaydb")) {
      context.getLogger(quotesUrls).setLevel(Level.ERROR);
    }
    context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(queue);
    appender = queue;
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  public static void apply(LogSettings settings) {
    LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
    context.getLogger("io.cardlane").setLevel(Level.toLevel(settings.level().name()));
    requireNonNull(appender, "appender").format(settings.format());
  }

  /** Writes what is queued. This one method blocks, for use before the process ends. */
  public static void flush() {
    QueueAppender queue = appender;
    if (queue != null) {
      queue.drain();
    }
  }

  static long droppedLines() {
    QueueAppender queue = appender;
    return queue == null ? 0 : queue.dropped();
  }
}
