package io.cardlane.tools.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Enums;
import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.yaml.TextFile;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;
import reactor.netty.http.server.HttpServerRequest;
import reactor.netty.http.server.HttpServerResponse;

/** The shop's pages, on loopback. */
final class ShopServer implements AutoCloseable {
  private static final int MAX_FORM_BYTES = 1024;
  private static final Pattern OWN_HOST = Pattern.compile("(127\\.0\\.0\\.1|localhost)(:\\d+)?");
  private static final Pattern ORDER = Pattern.compile("/orders/(\\w+)");
  private static final String HTML = "text/html";
  private static final String POLICY =
      "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self';"
          + " img-src data:; form-action 'self'; frame-ancestors 'none'";

  private final Template layout = template("layout");
  private final Template checkout = template("checkout");
  private final Template orderPage = template("order");
  private final Template problem = template("problem");
  private final String styles = TextFile.bundled(ShopServer.class, "shop.css");
  private final String script = TextFile.bundled(ShopServer.class, "shop.js");
  private final Shop shop;
  private final String consoleUrl;
  private final DisposableServer server;

  ShopServer(Shop shop, String consoleUrl) {
    this.shop = shop;
    this.consoleUrl = consoleUrl;
    this.server = HttpServer.create().host("127.0.0.1").port(0).handle(this::serve).bindNow();
  }

  String url() {
    return "http://127.0.0.1:" + server.port();
  }

  @Override
  public void close() {
    server.disposeNow();
  }

  private Mono<Void> serve(HttpServerRequest in, HttpServerResponse out) {
    String host = in.requestHeaders().get("Host", "");
    String origin = in.requestHeaders().get("Origin", "http://" + host);
    if (!OWN_HOST.matcher(host).matches() || !origin.equals("http://" + host)) {
      return refuse(out, 403, "The shop answers only its own pages, at 127.0.0.1 or localhost.");
    }
    String path = in.fullPath();
    if (!in.method().name().equals("POST")) {
      return show(path, out);
    }
    if (in.requestHeaders().getInt("Content-Length", MAX_FORM_BYTES + 1) > MAX_FORM_BYTES) {
      return refuse(out, 413, "A form states its length, of at most " + MAX_FORM_BYTES + " bytes.");
    }
    return in.receive()
        .aggregate()
        .asString()
        .defaultIfEmpty("")
        .flatMap(body -> submit(path, new WireRequest("POST", path, Map.of(), body).form(), out))
        .onErrorResume(
            IllegalArgumentException.class,
            malformed -> refuse(out, 400, "The form could not be read."));
  }

  private Mono<Void> show(String path, HttpServerResponse out) {
    return switch (path) {
      case "/" ->
          page(
              out,
              "Checkout",
              false,
              checkout.execute(
                  Map.of(
                      "price", Shop.PRICE,
                      "tenders",
                          Stream.of(Tender.values())
                              .map(each -> choice(each, each.label(), each.hint, Tender.MASTERCARD))
                              .toList(),
                      "mishaps",
                          Stream.of(Mishap.values())
                              .map(each -> choice(each, each.label, each.hint, Mishap.NONE))
                              .toList())));
      case "/shop.css" -> send(out, "text/css", styles);
      case "/shop.js" -> send(out, "text/javascript", script);
      default ->
          withOrder(
              path,
              out,
              order ->
                  shop.page(order)
                      .flatMap(
                          page ->
                              page(
                                  out,
                                  "Order " + order.number(),
                                  true,
                                  orderPage.execute(page.model()))));
    };
  }

  private Mono<Void> submit(String path, Map<String, String> form, HttpServerResponse out) {
    if (path.equals("/orders")) {
      Tender tender = chosen(Tender.class, form.get("tender"));
      Mishap mishap = chosen(Mishap.class, form.get("mishap"));
      return tender == null || mishap == null
          ? refuse(out, 400, "Choose a way to pay and a state for the acquirer.")
          : goTo(shop.place(tender, mishap), out);
    }
    Shop.Action action = chosen(Shop.Action.class, form.get("action"));
    return withOrder(
        path,
        out,
        order ->
            action == null
                ? refuse(out, 400, "Choose what to do with the order.")
                : shop.perform(order, action).then(Mono.defer(() -> goTo(order, out))));
  }

  private Mono<Void> withOrder(
      String path, HttpServerResponse out, Function<ShopOrder, Mono<Void>> use) {
    Matcher route = ORDER.matcher(path);
    return (route.matches() ? shop.find(route.group(1)) : Optional.<ShopOrder>empty())
        .map(use)
        .orElseGet(
            () -> refuse(out, 404, "There is no such page or order in this run of the demo."));
  }

  private Mono<Void> refuse(HttpServerResponse out, int status, String message) {
    return page(
        out.status(status), "Not possible", false, problem.execute(Map.of("message", message)));
  }

  private Mono<Void> page(HttpServerResponse out, String title, boolean live, String content) {
    return send(
        out,
        HTML,
        layout.execute(
            Map.of("title", title, "live", live, "content", content, "console", consoleUrl)));
  }

  private static Mono<Void> send(HttpServerResponse out, String type, String text) {
    return out.header("Content-Type", type + "; charset=utf-8")
        .header("Content-Security-Policy", POLICY)
        .header("Cache-Control", "no-store")
        .sendString(Mono.just(text), UTF_8)
        .then();
  }

  private static Mono<Void> goTo(ShopOrder order, HttpServerResponse out) {
    return out.status(303).header("Location", "/orders/" + order.id()).send();
  }

  private static <E extends Enum<E>> @Nullable E chosen(Class<E> type, @Nullable String name) {
    return name == null ? null : Enums.getIfPresent(type, name).orNull();
  }

  private static Map<String, Object> choice(
      Enum<?> value, String label, String hint, Enum<?> preset) {
    return Map.of("value", value.name(), "label", label, "hint", hint, "checked", value == preset);
  }

  private static Template template(String name) {
    return Mustache.compiler()
        .emptyStringIsFalse(true)
        .compile(TextFile.bundled(ShopServer.class, name + ".mustache"));
  }
}
