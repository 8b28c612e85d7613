package io.cardlane.telemetry;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.StackTraceElementProxy;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.event.KeyValuePair;

/** Formats a log event. Every piece of text in it passes through {@link Masking}. */
final class LogLine {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  /** A run of digits in a VTEX id is no card number, and operators search for the whole id. */
  private static final Pattern VTEX_ID =
      Pattern.compile("(?=.*[A-Fa-f])\\p{XDigit}{8}(-?\\p{XDigit}{4}){3}-?\\p{XDigit}{12}");

  private static final Pattern BARE = Pattern.compile("[^\\s\"=]+");

  private LogLine() {}

  static String text(ILoggingEvent event) {
    String logger = event.getLoggerName();
    StringBuilder line = new StringBuilder(TIME.format(event.getInstant()));
    line.append(' ')
        .append(event.getLevel())
        .append(' ')
        .append(logger, logger.lastIndexOf('.') + 1, logger.length());
    line.append(": ").append(message(event));
    fields(event)
        .forEach(
            (key, value) ->
                line.append(' ')
                    .append(key)
                    .append('=')
                    .append(
                        BARE.matcher(value).matches()
                            ? value
                            : '"' + value.replace("\"", "\\\"") + '"'));
    trace(event).forEach(frame -> line.append("\n  ").append(frame));
    return line.toString();
  }

  static String json(ILoggingEvent event) {
    ObjectNode line =
        JsonNodeFactory.instance
            .objectNode()
            .put("time", TIME.format(event.getInstant()))
            .put("level", event.getLevel().toString())
            .put("logger", event.getLoggerName())
            .put("message", message(event));
    fields(event).forEach((key, value) -> line.putIfAbsent(key, TextNode.valueOf(value)));
    if (event.getThrowableProxy() != null) {
      line.put("exception", String.join("\n", trace(event)));
    }
    return line.toString();
  }

  private static String message(ILoggingEvent event) {
    return Masking.clean(String.valueOf(event.getFormattedMessage()));
  }

  private static Map<String, String> fields(ILoggingEvent event) {
    Map<String, String> fields = new LinkedHashMap<>();
    for (KeyValuePair pair :
        requireNonNullElse(event.getKeyValuePairs(), List.<KeyValuePair>of())) {
      String value = String.valueOf(pair.value);
      fields.put(
          pair.key,
          pair.key.equals("paymentId") && VTEX_ID.matcher(value).matches()
              ? value
              : Masking.clean(value));
    }
    return fields;
  }

  private static List<String> trace(ILoggingEvent event) {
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
