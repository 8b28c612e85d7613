package io.cardlane.serve.logs;

import ch.qos.logback.classic.spi.ILoggingEvent;
import java.util.regex.Pattern;
import org.springframework.boot.logging.structured.StructuredLogFormatter;

/** {@code TIME LEVEL Class: message key=value}, and then the stack trace. */
final class TextFormat implements StructuredLogFormatter<ILoggingEvent> {
  private static final Pattern BARE = Pattern.compile("[^\\s\"=]+");

  @Override
  public String format(ILoggingEvent raw) {
    MaskedEvent event = MaskedEvent.of(raw);
    String source = event.logger().substring(event.logger().lastIndexOf('.') + 1);
    StringBuilder line =
        new StringBuilder(
            String.join(" ", event.time(), event.level(), source + ":", event.message()));
    event
        .fields()
        .forEach((key, value) -> line.append(' ').append(key).append('=').append(quoted(value)));
    event.stackTrace().forEach(frame -> line.append("\n  ").append(frame));
    return line.append('\n').toString();
  }

  private static String quoted(String value) {
    return BARE.matcher(value).matches() ? value : '"' + value.replace("\"", "\\\"") + '"';
  }
}
