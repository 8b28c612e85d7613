package io.cardlane.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;
import io.cardlane.model.Ages;
import io.cardlane.yaml.TextFile;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/** Writes the console's answers. Templates escape every value, and no page runs a script. */
final class Screens {
  private static final String POLICY =
      "default-src 'none'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'; style-src ";
  private static final String HTML = "text/html; charset=utf-8";
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss").withZone(ZoneOffset.UTC);

  private final ObjectMapper json =
      JsonMapper.builder()
          .addModule(new JavaTimeModule())
          .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
          .build();
  private final Mustache.Compiler compiler =
      Mustache.compiler()
          .nullValue("")
          .emptyStringIsFalse(true)
          .zeroIsFalse(true)
          .withFormatter(Screens::format)
          .withLoader(name -> new StringReader(resource(name + ".html")));
  private final Map<String, Template> templates = new ConcurrentHashMap<>();
  private final String name;
  private final Clock clock;

  Screens(String name, Clock clock) {
    this.name = name;
    this.clock = clock;
  }

  /** The same data as JSON for a script, or as a page. */
  Mono<ServerResponse> show(ConsoleRequest request, String template, String title, Object data) {
    return request.wantsJson() ? json(200, data) : page(200, template, title, request, data);
  }

  Mono<ServerResponse> problem(ConsoleRequest request, int status, String code, String message) {
    return request.wantsJson()
        ? jsonError(status, code, message)
        : page(status, "problem", "Not done", request, Map.of("message", message));
  }

  Mono<ServerResponse> page(
      int status, String template, String title, @Nullable ConsoleRequest request, Object data) {
    Map<String, Object> values = new HashMap<>();
    AdminAuthenticator.Session session = request == null ? null : request.session();
    values.putAll(
        Map.of(
            "connector",
            name,
            "title",
            title,
            "data",
            data,
            "csrf",
            session == null ? "" : session.csrf(),
            "query",
            request == null ? "" : request.field("q")));
    values.put(
        "urlText",
        (Mustache.Lambda)
            (fragment, out) ->
                out.write(URLEncoder.encode(String.valueOf(fragment.context()), UTF_8)));
    values.put(
        "age", (Mustache.Lambda) (fragment, out) -> out.write(age((Instant) fragment.context())));
    values.put("content", template(template).execute(values));
    return send(status, HTML, "'self'", template("layout").execute(values));
  }

  Mono<ServerResponse> report(String html) {
    return send(200, HTML, "'unsafe-inline'", html);
  }

  Mono<ServerResponse> styles() {
    return send(200, "text/css; charset=utf-8", "'none'", resource("console.css"));
  }

  Mono<ServerResponse> jsonError(int status, String code, String message) {
    return json(status, Map.of("code", code, "message", message));
  }

  Mono<ServerResponse> json(int status, Object data) {
    try {
      return send(status, "application/json", "'none'", json.writeValueAsString(data));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  static ServerResponse.BodyBuilder redirect(String path) {
    return ServerResponse.seeOther(URI.create(path)).header(HttpHeaders.CACHE_CONTROL, "no-store");
  }

  private Template template(String file) {
    return templates.computeIfAbsent(
        file, missing -> compiler.compile(resource(missing + ".html")));
  }

  private String age(Instant since) {
    return Ages.of(Duration.between(since, clock.instant()));
  }

  private static Mono<ServerResponse> send(int status, String type, String styles, String body) {
    return ServerResponse.status(status)
        .header(HttpHeaders.CONTENT_TYPE, type)
        .header("Content-Security-Policy", POLICY + styles)
        .header(HttpHeaders.CACHE_CONTROL, "no-store")
        .header("Referrer-Policy", "same-origin")
        .header("X-Content-Type-Options", "nosniff")
        .bodyValue(body.getBytes(UTF_8));
  }

  private static String format(Object value) {
    if (value instanceof Instant instant) {
      return TIME.format(instant);
    }
    return value instanceof Enum<?> constant
        ? constant.name().toLowerCase(Locale.ROOT)
        : value.toString();
  }

  private static String resource(String file) {
    return TextFile.bundled(Screens.class, file);
  }
}
