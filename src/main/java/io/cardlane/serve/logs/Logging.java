package io.cardlane.serve.logs;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ConfiguratorRank;
import ch.qos.logback.core.spi.ContextAwareBase;
import io.cardlane.config.LogSettings;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.slf4j.bridge.SLF4JBridgeHandler;

/**
 * Sets Logback up in code, which starts faster than XML. Only the runnable jar registers it as
 * Logback's configurator: an application that embeds Cardlane keeps its own set-up.
 */
@ConfiguratorRank(ConfiguratorRank.CUSTOM_TOP_PRIORITY)
public final class Logging extends ContextAwareBase implements Configurator {
  private static final String OWN = "io.cardlane";

  /** Below errors these print URLs, headers, bodies and SQL parameters. */
  private static final List<String> INDISCREET =
      List.of("reactor.netty", "io.netty", "org.flywaydb");

  /**
   * They would print a stack trace for a failed start, which the command explains in a sentence.
   */
  private static final List<String> START_FAILURES =
      List.of(
          "org.springframework.boot.SpringApplication",
          "org.springframework.boot.diagnostics",
          "org.springframework.boot.web.reactive.context");

  private static volatile @Nullable StandardError output;

  /** Until {@link #apply} says otherwise, warnings are logged as text. */
  @Override
  public ExecutionStatus configure(LoggerContext context) {
    Logger root = context.getLogger(Logger.ROOT_LOGGER_NAME);
    root.setLevel(Level.WARN);
    root.addAppender(output(context));
    quietLibraries(context);
    START_FAILURES.forEach(name -> context.getLogger(name).setLevel(Level.OFF));
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  /**
   * Gives Cardlane's own lines their level and format. They bypass the appenders of an embedding
   * application, which mask nothing. With a logging library other than Logback it does nothing.
   */
  public static synchronized void apply(LogSettings settings) {
    if (LoggerFactory.getILoggerFactory() instanceof LoggerContext context) {
      StandardError appender = output(context);
      appender.format(settings.format());
      Logger own = context.getLogger(OWN);
      own.setLevel(Level.toLevel(settings.level().name()));
      own.setAdditive(false);
      own.addAppender(appender);
      quietLibraries(context);
      // The trace exporter and PostgreSQL's driver log through the JDK, which masks nothing.
      if (!SLF4JBridgeHandler.isInstalled()) {
        SLF4JBridgeHandler.removeHandlersForRootLogger();
        SLF4JBridgeHandler.install();
      }
    }
  }

  /** Writes what is queued. This one method blocks, for use before the process ends. */
  public static void flush() {
    StandardError appender = output;
    if (appender != null) {
      appender.flush();
    }
  }

  public static long droppedLines() {
    StandardError appender = output;
    return appender == null ? 0 : appender.dropped();
  }

  /** An embedding application stops every appender when it sets Logback up again. */
  private static StandardError output(LoggerContext context) {
    StandardError appender = output;
    if (appender == null || !appender.isStarted()) {
      appender = new StandardError(context);
      output = appender;
    }
    return appender;
  }

  private static void quietLibraries(LoggerContext context) {
    INDISCREET.stream()
        .map(context::getLogger)
        .filter(logger -> logger.getLevel() == null)
        .forEach(logger -> logger.setLevel(Level.ERROR));
  }
}
