package io.cardlane.serve.logs;

import ch.qos.logback.classic.spi.ILoggingEvent;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.boot.json.JsonWriter;
import org.springframework.boot.logging.structured.StructuredLogFormatter;

/** One JSON object a line. */
final class JsonFormat implements StructuredLogFormatter<ILoggingEvent> {
  private final JsonWriter<Map<String, String>> json =
      JsonWriter.<Map<String, String>>standard().withNewLineAtEnd();

  @Override
  public String format(ILoggingEvent raw) {
    MaskedEvent event = MaskedEvent.of(raw);
    Map<String, String> members = new LinkedHashMap<>();
    members.put("time", event.time());
    members.put("level", event.level());
    members.put("logger", event.logger());
    members.put("message", event.message());
    event.fields().forEach(members::putIfAbsent);
    if (!event.stackTrace().isEmpty()) {
      members.put("exception", String.join("\n", event.stackTrace()));
    }
    return json.writeToString(members);
  }
}
