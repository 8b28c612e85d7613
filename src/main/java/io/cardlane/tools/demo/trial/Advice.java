package io.cardlane.tools.demo.trial;

import io.cardlane.acquirer.mapping.MappingInspector;
import io.cardlane.acquirer.mapping.MappingInspector.Evaluation;
import io.cardlane.acquirer.mapping.MappingInspector.Evaluation.Kind;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** Names the line of the mapping behind a failure, and the likely mistake. */
record Advice(Optional<MappingInspector> mapping) {
  private static final Pattern COMPARES_BODY =
      Pattern.compile("(?<!\\$status)(?<!\\$status )(?:==|>)|contains\\((?!\\$status)");

  /** Points at the call. */
  String onRequest(Dialogue dialogue, String text) {
    return at(dialogue.last(each -> each.kind() == Kind.CALL), dialogue, text);
  }

  /** Points at the rule that decided. */
  String onRule(Dialogue dialogue, String text) {
    return at(rule(dialogue), dialogue, text);
  }

  /** Points at the last use of this key, such as {@code where}, or else at the call. */
  String on(String key, Dialogue dialogue, String text) {
    return at(dialogue.last(each -> each.isOf(key)), dialogue, text);
  }

  /** For a reply that did not give the success that it should have. */
  String onFailure(Dialogue dialogue) {
    Optional<Evaluation> error = dialogue.last(each -> each.kind() == Kind.ERROR);
    if (error.isPresent()) {
      return at(error, dialogue, "the expression failed with: " + error.get().value());
    }
    if (dialogue.calls.isEmpty()) {
      return onRequest(dialogue, "this call got no reply; check its URL and its values");
    }
    if (!dialogue.calls.get(dialogue.calls.size() - 1).reply().isSuccess()) {
      return onRequest(
          dialogue, "the acquirer refused this request; its reply, below, may name the field");
    }
    return rule(dialogue).isPresent()
        ? onRule(
            dialogue,
            "this rule decided; if the reply is a success, the rule or its details are wrong")
        : at(
            dialogue.last(each -> each.kind() == Kind.CONDITION && each.isOf("approved")),
            dialogue,
            "no rule holds for the reply; compare its fields and their spelling with this one");
  }

  /** For an amount that the acquirer states otherwise than it was asked. */
  String onAmount(Dialogue sent, Dialogue read) {
    Optional<Evaluation> given =
        sent.last(
            each -> each.source().contains("$amount.m") || each.source().contains("$amount.text"));
    String request =
        given.isPresent()
            ? at(
                given,
                sent,
                "check this field's name, and its unit: $amount.minor is 1990 and $amount.major 19.90")
            : onRequest(sent, "this request sends no $amount");
    return request
        + read.last(
                each ->
                    each.isOf("minorAmount")
                        || each.isOf("majorAmount")
                        || (each.isOf("captured") && read.step.equals("totals")))
            .map(each -> ". The amount is read at " + each.place())
            .orElse("");
  }

  /** For an id that an earlier payment or refund already had. */
  String onRepeatedId(Dialogue dialogue) {
    Optional<Evaluation> key =
        dialogue.last(each -> each.key().toLowerCase(Locale.ROOT).contains("idempot"));
    return key.isPresent() && !key.get().source().equals("$reference")
        ? at(
            key,
            dialogue,
            "an idempotency key must be $reference, which is new for each payment and operation")
        : on(
            "id",
            dialogue,
            "read the id of this very payment or refund, and send $reference as its key");
  }

  /** Whether a 202 was approved by a rule that compares nothing in the body. */
  boolean approvesOnReceipt(Dialogue dialogue) {
    return rule(dialogue)
            .filter(rule -> rule.isOf("approved") && !COMPARES_BODY.matcher(rule.source()).find())
            .isPresent()
        && dialogue.calls.get(dialogue.calls.size() - 1).reply().status() == 202;
  }

  private static Optional<Evaluation> rule(Dialogue dialogue) {
    return dialogue.last(
        each ->
            each.kind() == Kind.CONDITION
                && each.key().contains("replies")
                && !each.isOf("next")
                && each.value().equals("true"));
  }

  private String at(Optional<Evaluation> line, Dialogue dialogue, String text) {
    return line.or(() -> dialogue.last(each -> each.kind() == Kind.CALL))
        .map(Evaluation::place)
        .or(() -> mapping.flatMap(file -> file.placeOf(dialogue.step.split("\\.", 2)[0])))
        .map(place -> place + ": " + text)
        .orElse("");
  }
}
