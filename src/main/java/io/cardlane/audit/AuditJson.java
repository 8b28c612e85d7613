package io.cardlane.audit;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import io.cardlane.model.Lane;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Events as flat JSON objects. The field names are part of the ledger's format. */
final class AuditJson {
  private static final int MAX_TEXT = 1000;

  // Pure ASCII reads back byte for byte from any database, and cannot steer a terminal.
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonWriteFeature.ESCAPE_NON_ASCII).build();

  private AuditJson() {}

  /** The stored text. It names its own place, so that a moved record is told from a changed one. */
  static String body(long sequence, AuditEvent event) {
    return write(event, "seq", sequence);
  }

  static String line(AuditRecord record) {
    return write(
        record.event(),
        "time",
        record.time().toString(),
        "node",
        record.node(),
        "seq",
        record.sequence());
  }

  static String line(AuditEvent event) {
    return write(event);
  }

  /** The type's name, then names and values in turn. */
  private static @Nullable Object[] fields(AuditEvent event) {
    if (event instanceof AuditEvent.Call e) {
      return of(
          "call",
          "call",
          e.callId(),
          "merchant",
          e.merchant(),
          "payment",
          e.paymentId(),
          "lane",
          e.lane().label(),
          "method",
          e.method(),
          "host",
          e.host(),
          "path",
          withoutQuery(e.path()),
          "address",
          e.address(),
          "decision",
          e.allowed() ? "allowed" : "denied",
          "entry",
          e.entry(),
          "policy",
          e.policyDigest(),
          "result",
          e.result());
    } else if (event instanceof AuditEvent.Completed e) {
      return of("completed", "call", e.callId(), "address", e.address(), "result", e.result());
    } else if (event instanceof AuditEvent.PolicyChanged e) {
      return of("policy", "policy", e.policyDigest(), "result", e.result());
    } else if (event instanceof AuditEvent.AuthenticationFailed e) {
      return of("authentication", "surface", e.surface(), "origin", e.origin());
    } else if (event instanceof AuditEvent.FailuresSkipped e) {
      return of("authentication", "skipped", e.count());
    } else if (event instanceof AuditEvent.WebhookReceived e) {
      return of(
          "webhook",
          "acquirer",
          e.acquirer(),
          "merchant",
          e.merchant(),
          "origin",
          e.origin(),
          "result",
          e.result());
    }
    var e = (AuditEvent.OperatorAction) event;
    return of(
        "operator",
        "operator",
        e.operator(),
        "action",
        e.action(),
        "merchant",
        e.merchant(),
        "payment",
        e.paymentId(),
        "detail",
        e.detail());
  }

  /** Empty if the text is not a record, which only tampering or damage can cause. */
  static Optional<AuditEvent> event(String body) {
    Map<String, String> f = parse(body);
    Function<String, String> text = name -> f.getOrDefault(name, "");
    try {
      return Optional.ofNullable(
          switch (text.apply("type")) {
            case "call" ->
                new AuditEvent.Call(
                    text.apply("call"),
                    f.get("merchant"),
                    f.get("payment"),
                    Lane.valueOf(text.apply("lane").toUpperCase(Locale.ROOT)),
                    text.apply("method"),
                    text.apply("host"),
                    text.apply("path"),
                    f.get("address"),
                    text.apply("decision").equals("allowed"),
                    f.get("entry"),
                    text.apply("policy"),
                    f.get("result"));
            case "completed" ->
                new AuditEvent.Completed(
                    text.apply("call"), f.get("address"), text.apply("result"));
            case "policy" ->
                new AuditEvent.PolicyChanged(text.apply("policy"), text.apply("result"));
            case "authentication" ->
                f.containsKey("skipped")
                    ? new AuditEvent.FailuresSkipped(Long.parseLong(text.apply("skipped")))
                    : new AuditEvent.AuthenticationFailed(
                        text.apply("surface"), text.apply("origin"));
            case "webhook" ->
                new AuditEvent.WebhookReceived(
                    text.apply("acquirer"),
                    text.apply("merchant"),
                    text.apply("origin"),
                    text.apply("result"));
            case "operator" ->
                new AuditEvent.OperatorAction(
                    text.apply("operator"),
                    text.apply("action"),
                    f.get("merchant"),
                    f.get("payment"),
                    text.apply("detail"));
            default -> null;
          });
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  /** The fields of a flat object; none if it is anything else. */
  static Map<String, String> parse(String body) {
    Map<String, String> fields = new HashMap<>();
    try (JsonParser in = JSON.createParser(body)) {
      in.nextToken();
      while (in.nextToken() == JsonToken.FIELD_NAME) {
        String name = in.currentName();
        in.nextToken();
        fields.put(name, in.getValueAsString(""));
      }
      return fields;
    } catch (IOException e) {
      return Map.of();
    }
  }

  private static String withoutQuery(String path) {
    int query = path.indexOf('?');
    return query < 0 ? path : path.substring(0, query);
  }

  private static @Nullable Object[] of(@Nullable Object... fields) {
    return fields;
  }

  private static String write(AuditEvent event, @Nullable Object... leading) {
    StringWriter text = new StringWriter(384);
    try (JsonGenerator out = JSON.createGenerator(text)) {
      @Nullable Object[] fields = fields(event);
      out.writeStartObject();
      writePairs(out, leading, 0);
      out.writeStringField("type", (String) fields[0]);
      writePairs(out, fields, 1);
      out.writeEndObject();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static void writePairs(JsonGenerator out, @Nullable Object[] pairs, int from)
      throws IOException {
    for (int i = from; i < pairs.length; i += 2) {
      if (pairs[i + 1] instanceof Long number) {
        out.writeNumberField((String) pairs[i], number);
      } else if (pairs[i + 1] instanceof String value) {
        out.writeStringField(
            (String) pairs[i],
            value.length() > MAX_TEXT ? value.substring(0, MAX_TEXT - 3) + "..." : value);
      }
    }
  }
}
