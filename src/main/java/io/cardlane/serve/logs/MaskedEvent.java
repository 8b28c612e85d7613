package io.cardlane.serve.logs;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.StackTraceElementProxy;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.event.KeyValuePair;

/** What the formats print of a log event. All its free text has passed through {@link Masking}. */
record MaskedEvent(
    String time,
    String level,
    String logger,
    String message,
    Map<String, String> fields,
    List<String> stackTrace) {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  static MaskedEvent of(ILoggingEvent event) {
    return new MaskedEvent(
        TIME.format(event.getInstant()),
        event.getLevel().toString(),
        event.getLoggerName(),
        Masking.clean(String.valueOf(event.getFormattedMessage())),
        fieldsOf(event),
        stackTraceOf(event));
  }

  private static Map<String, String> fieldsOf(ILoggingEvent event) {
    Map<String, String> fields = new LinkedHashMap<>();
    for (KeyValuePair pair :
        requireNonNullElse(event.getKeyValuePairs(), List.<KeyValuePair>of())) {
      fields.put(pair.key, Masking.field(pair.key, String.valueOf(pair.value)));
    }
    return fields;
  }

  private static List<String> stackTraceOf(ILoggingEvent event) {
    List<String> lines = new ArrayList<>();
    IThrowableProxy error = event.getThrowableProxy();
    for (int depth = 0; error != null; depth++, error = error.getCause()) {
      lines.add(
          (depth == 0 ? "" : "caused by ")
              + error.getClassName()
              + ": "
              + Masking.clean(String.valueOf(error.getMessage())));
      Stream.of(error.getStackTraceElementProxyArray())
          .map(StackTraceElementProxy::getSTEAsString)
          .forEach(frame -> lines.add("  " + frame));
    }
    return lines;
  }
}
