package io.cardlane.tools.demo.trial;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.util.concurrent.Uninterruptibles;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.mapping.MappingInspector;
import io.cardlane.egress.OutboundCall;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Outcome;
import io.cardlane.model.SecureProxy;
import io.cardlane.payment.PaymentView;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.tools.replay.CaseWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** What all steps do: ask the connector or the acquirer, wait, and report. */
final class Examiner {
  private static final Duration PAUSE = Duration.ofMillis(250);

  final TrialPlan plan;
  final TrialRig rig;
  final Optional<MappingInspector> mapping;
  final Advice advice;
  private final Consumer<TrialStep> report;
  private final @Nullable Recording recording;

  /** The questions whose answers have once failed to come, and are not waited for again. */
  private final Set<String> slow = new HashSet<>();

  Examiner(TrialPlan plan, TrialRig rig, Consumer<TrialStep> report, @Nullable CaseWriter saved) {
    this.recording = saved == null ? null : new Recording(saved, rig.masks);
    this.plan = plan;
    this.rig = rig;
    this.report = report;
    this.mapping = MappingInspector.of(plan.acquirer().adapter());
    this.advice = new Advice(mapping);
  }

  Grade step(String name, Grade grade) {
    if (recording != null && !grade.hasFailed()) {
      recording.add(name, List.copyOf(rig.dialogues));
    }
    rig.dialogues.clear();
    report.accept(rig.transcript.step(name, grade.verdict(), grade.detail()));
    return grade;
  }

  /** One of the Gateway's calls. */
  WireResponse post(String path, JsonNode gist, Mono<WireResponse> call) {
    rig.transcript.request(
        Transcript.GATEWAY,
        Transcript.CONNECTOR,
        new WireRequest("POST", path, Map.of(), gist.toString()));
    WireResponse answer = requireNonNull(call.block());
    rig.transcript.reply(Transcript.CONNECTOR, Transcript.GATEWAY, answer.status(), answer.body());
    return answer;
  }

  /**
   * The connector's first send of this step, with what really came of it; empty if it made none.
   */
  Optional<Dialogue> firstSend(Sale sale, String step) {
    List<Outcome> outcomes = rig.wiretap.takeOutcomes(sale.purchase.paymentId(), step);
    List<Dialogue> asked = rig.dialogues.stream().filter(each -> each.step.equals(step)).toList();
    if (outcomes.isEmpty() || asked.isEmpty()) {
      return Optional.empty();
    }
    // A call is built again if its save has to be repeated, and only one of those is made.
    Dialogue made =
        asked.stream().filter(each -> !each.calls.isEmpty()).findFirst().orElse(asked.get(0));
    made.outcome = outcomes.get(0);
    return Optional.of(made);
  }

  /** Asks the acquirer behind the connector's back. */
  Dialogue ask(BiFunction<Adapter, Caller, Exchange> question) {
    return ask(null, question);
  }

  Dialogue ask(@Nullable SecureProxy proxy, BiFunction<Adapter, Caller, Exchange> question) {
    Account account = plan.route().account();
    List<Dialogue> asked = new ArrayList<>();
    Exchange exchange =
        question.apply(
            new RecordingAdapter(account.acquirer().adapter(), asked::add),
            new Caller(account.credentials(), Instant.now()));
    OutboundCall call = new OutboundCall(plan.merchant(), null, "exam", account, proxy);
    Dialogue dialogue = asked.get(0);
    dialogue.outcome = requireNonNull(rig.wiretap.run(call, () -> exchange).block()).outcome();
    rig.dialogues.add(dialogue);
    return dialogue;
  }

  /** Asks again until the answer is final or the time is up, and gives the last answer. */
  Dialogue askUntil(BiFunction<Adapter, Caller, Exchange> question, Predicate<Dialogue> isFinal) {
    Dialogue last =
        repeat(
            () -> ask(question),
            each -> each.unasked || isFinal.test(each) || slow.contains(each.step));
    if (!isFinal.test(last)) {
      slow.add(last.step);
    }
    return last;
  }

  <T> T repeat(Supplier<T> question, Predicate<T> isFinal) {
    Instant began = Instant.now();
    T answer = question.get();
    for (Duration pause = PAUSE; !isFinal.test(answer); pause = pause.plus(pause.dividedBy(2))) {
      Duration left = Duration.between(Instant.now(), began.plus(plan.patience()));
      if (left.isNegative()) {
        break;
      }
      Uninterruptibles.sleepUninterruptibly(
          Collections.min(List.of(pause, left, PAUSE.multipliedBy(12))));
      answer = question.get();
    }
    return answer;
  }

  /** What did not come in time is a failure, unless the adapter says that it may take longer. */
  Grade late(String problem, String hint) {
    Duration lag = plan.acquirer().adapter().capabilities().absentAfter();
    return lag.compareTo(plan.patience()) > 0
        ? Grade.accepted(
            problem + "; this acquirer may lag, so examine it with --wait " + lag.toSeconds())
        : Grade.failed(
            problem
                + " after "
                + plan.patience().toSeconds()
                + " s (--wait gives a slow sandbox longer)",
            hint);
  }

  PaymentView view(Sale sale) {
    return requireNonNull(
        rig.connector
            .desk()
            .show(new PaymentKey(plan.merchant(), sale.purchase.paymentId()))
            .block());
  }
}
