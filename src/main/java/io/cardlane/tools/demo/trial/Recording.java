package io.cardlane.tools.demo.trial;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.tools.replay.CaseWriter;
import io.cardlane.tools.replay.OutcomeFacts;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Masks the conversations of each step that did not fail, and keeps them as saved cases. */
record Recording(CaseWriter writer, Masks masks) {
  /** Of the repeats of one question, as while a result is awaited, each outcome is kept once. */
  void add(String name, Collection<Dialogue> dialogues) {
    Map<String, Dialogue> distinct = new LinkedHashMap<>();
    dialogues.stream()
        .filter(each -> each.ended && !each.calls.isEmpty())
        .forEach(each -> distinct.putIfAbsent(each.step + " " + each.outcome.label(), each));
    distinct.forEach(
        (question, dialogue) ->
            writer.add(
                name + ": " + question,
                dialogue.step,
                dialogue.subject,
                dialogue.calls.stream().map(this::masked).toList(),
                json(
                    OutcomeFacts.of(dialogue.outcome)
                        .without(List.of("reason", "message"))
                        .toString())));
  }

  private CaseWriter.RealCall masked(Dialogue.Call call) {
    ObjectNode reply = WireResponse.object().put("status", call.reply().status());
    String body = new String(call.reply().body(), UTF_8);
    boolean isJson = call.reply().json().isContainerNode();
    call.replyHeaders()
        .forEach(
            (name, value) -> {
              if (!isJson || !name.equals("Content-Type")) {
                reply.withObjectProperty("headers").put(name, masks.header(name, value));
              }
            });
    reply.set("body", isJson ? json(body) : TextNode.valueOf(masks.body(body)));
    return new CaseWriter.RealCall(call.url(), call.headers(), call.body(), reply);
  }

  private JsonNode json(String text) {
    return WireResponse.parse(masks.body(text));
  }
}
