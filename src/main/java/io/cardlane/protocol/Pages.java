package io.cardlane.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;
import io.cardlane.yaml.TextFile;
import java.util.Map;
import reactor.core.publisher.Mono;

/** The few pages that people see on the public port. The template escapes every value. */
final class Pages {
  private final String connector;
  private final Template template;

  Pages(String connector) {
    this.connector = connector;
    this.template = Mustache.compiler().compile(TextFile.bundled(Pages.class, "page.html"));
  }

  Mono<Void> signIn(InboundCall call, String store, boolean refused) {
    return send(
        call,
        refused ? 401 : 200,
        Map.of(
            "connector",
            connector,
            "title",
            "Connect your store",
            "form",
            true,
            "store",
            store,
            "refused",
            refused));
  }

  Mono<Void> notice(InboundCall call, int status, String title, String text) {
    return send(
        call, status, Map.of("connector", connector, "title", title, "form", false, "text", text));
  }

  private Mono<Void> send(InboundCall call, int status, Map<String, Object> values) {
    // No form-action: browsers apply it to the redirect that takes the merchant back to VTEX.
    return call.with(
            "Content-Security-Policy",
            "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'")
        .with("Cache-Control", "no-store")
        .with("Referrer-Policy", "no-referrer")
        .with("X-Content-Type-Options", "nosniff")
        .send(status, "text/html; charset=utf-8", template.execute(values).getBytes(UTF_8));
  }
}
