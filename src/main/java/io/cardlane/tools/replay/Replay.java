package io.cardlane.tools.replay;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.Text;
import io.cardlane.acquirer.Webhook;
import io.cardlane.acquirer.mapping.MappingInspector;
import io.cardlane.acquirer.mapping.MappingInspector.Evaluation;
import io.cardlane.model.CardToken;
import io.cardlane.model.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Plays one saved case against a mapping. */
final class Replay {
  private static final Pattern TOKEN = Pattern.compile("#vtex#token#\\w+#(\\w+)#");
  private static final int MAX_SHOWN = 300;

  /** A request as a case states it: a path with no host, and card tokens by their variables. */
  record Request(String line, Map<String, String> headers, JsonNode body) {}

  final List<Request> requests = new ArrayList<>();
  private final SavedCase saved;
  private final List<String> trace = new ArrayList<>();
  private final List<String> failures = new ArrayList<>();

  Replay(SavedCase saved) {
    this.saved = saved;
  }

  CaseResult against(MappingInspector mapping) {
    Adapter adapter = mapping.offline(this::show, saved.verify());
    SavedCase.Message webhook = saved.webhook();
    List<ObjectNode> facts =
        webhook == null
            ? converse(saved.ask(adapter)).map(OutcomeFacts::of).stream().toList()
            : OutcomeFacts.of(
                adapter.read(
                    saved.given().caller(adapter),
                    new Webhook(webhook.headers()::get, webhook.body().getBytes(UTF_8))));
    facts.forEach(each -> trace.add("= " + each));
    if (facts.size() == saved.expected().size()) {
      for (int i = 0; i < facts.size(); i++) {
        failures.addAll(Differences.of("expect", saved.expected().get(i), facts.get(i), false));
      }
    } else if (!facts.isEmpty()) {
      failures.add(
          "it gives " + facts.size() + " results, and the case expects " + saved.expected().size());
    }
    return new CaseResult(saved.name(), saved.place(), trace, failures);
  }

  /** A call's body with its card tokens named as a mapping names them. */
  static JsonNode bodyOf(@Nullable Body body) {
    return body == null ? NullNode.getInstance() : named(body.fields());
  }

  /** Empty if the mapping makes a call that has no saved reply. */
  private Optional<Outcome> converse(Exchange first) {
    Exchange exchange = first;
    while (!(exchange instanceof Exchange.Done done)) {
      if (exchange instanceof Exchange.CustomToken custom) {
        exchange = custom.next().apply(new CardToken("#vtex#computed#1#"));
        continue;
      }
      Function<Reply, Exchange> next;
      if (exchange instanceof Exchange.Secure secure) {
        send("POST", secure.call().url(), secure.call().headers(), secure.call().body());
        next = secure.next();
      } else {
        Exchange.Direct direct = (Exchange.Direct) exchange;
        send(
            direct.call().method(),
            direct.call().url(),
            direct.call().headers(),
            direct.call().body());
        next = direct.next();
      }
      if (requests.size() > saved.calls().size()) {
        failures.add("call " + requests.size() + " has no saved reply");
        return Optional.empty();
      }
      SavedCase.Call call = saved.calls().get(requests.size() - 1);
      trace.add("< " + call.status() + " " + shortened(call.reply().body()));
      exchange =
          next.apply(
              new Reply(
                  call.status(), call.reply().headers()::get, call.reply().body().getBytes(UTF_8)));
    }
    if (requests.size() < saved.calls().size()) {
      failures.add("call " + (requests.size() + 1) + " is never made");
    }
    return Optional.of(done.outcome());
  }

  private void send(String method, String url, Map<String, String> given, @Nullable Body body) {
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    given.forEach((name, value) -> headers.put(name, named(value)));
    Request request =
        new Request(
            method + " " + url.substring(MappingInspector.OFFLINE_URL.length()),
            headers,
            bodyOf(body));
    requests.add(request);
    trace.add("> " + request.line());
    headers.forEach((name, value) -> trace.add(">   " + name + ": " + value));
    if (body != null) {
      trace.add(">   " + (body.isForm() ? "form " : "") + request.body());
    }
    if (requests.size() <= saved.calls().size()) {
      compare(request, saved.calls().get(requests.size() - 1), body == null || !body.isForm());
    }
  }

  private void compare(Request request, SavedCase.Call expected, boolean typed) {
    String call = "call " + requests.size();
    if (expected.request() != null && !expected.request().strip().equals(request.line())) {
      failures.add(call + " is " + request.line() + ", and the case expects " + expected.request());
    }
    expected
        .headers()
        .forEach(
            (name, value) ->
                failures.addAll(
                    Differences.of(
                        call + ": " + name,
                        TextNode.valueOf(value),
                        Body.object().put(name, request.headers().get(name)).path(name),
                        false)));
    if (!expected.body().isNull()) {
      failures.addAll(Differences.of(call + ": body", expected.body(), request.body(), typed));
    }
  }

  private void show(Evaluation evaluation) {
    String key = evaluation.key().substring(evaluation.key().lastIndexOf('.') + 1);
    String line = "  " + evaluation.place() + " " + key + ": " + shortened(evaluation.source());
    if (evaluation.kind() == Evaluation.Kind.CONDITION) {
      trace.add(line + " -> " + evaluation.value());
    } else if (evaluation.kind() == Evaluation.Kind.ERROR) {
      trace.add(line + " -> error: " + shortened(evaluation.value()));
    }
  }

  private static JsonNode named(JsonNode node) {
    if (node instanceof ObjectNode object) {
      ObjectNode copy = object.objectNode();
      object.properties().forEach(field -> copy.set(field.getKey(), named(field.getValue())));
      return copy;
    }
    if (node instanceof ArrayNode array) {
      return array.arrayNode().addAll(array.valueStream().map(Replay::named).toList());
    }
    return node.isTextual() ? TextNode.valueOf(named(node.textValue())) : node;
  }

  private static String named(String text) {
    return TOKEN.matcher(text).replaceAll("\\$card.$1").replace("$card.csc", "$card.securityCode");
  }

  private static String shortened(String text) {
    return Text.clip(text, MAX_SHOWN) + (text.length() > MAX_SHOWN ? " ..." : "");
  }
}
