package io.cardlane;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.config.LogSettings;
import io.cardlane.serve.logs.Logging;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;

/**
 * What is logged while this is open. It sets the level and the format, since a command that an
 * earlier test ran in this JVM leaves its own behind.
 */
public final class CapturedLog implements AutoCloseable {
  private final ByteArrayOutputStream captured = new ByteArrayOutputStream();
  private final PrintStream original = System.err;

  public CapturedLog() {
    Logging.flush();
    System.setErr(new PrintStream(captured, true, UTF_8));
    Logging.apply(new LogSettings(LogSettings.Level.DEBUG, LogSettings.Format.TEXT));
  }

  public String text() {
    Logging.flush();
    return captured.toString(UTF_8);
  }

  @Override
  public void close() {
    Logging.flush();
    System.setErr(original);
    Logging.apply(new LogSettings(LogSettings.Level.WARN, LogSettings.Format.TEXT));
  }
}
