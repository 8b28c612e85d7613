package io.cardlane.payment;

import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.ModelWorld.Asked;
import io.cardlane.payment.rules.Answer;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.state.GatewayMode;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Plays the Gateway for one payment, and remembers what it has been told, in cents. */
final class ModelGateway {
  /** One thing that the Gateway wants done, however many requests it takes. */
  private final class Intent {
    final OperationKind kind;
    final long cents;

    /** Null for a cancel of all that is left. */
    final String value;

    final List<Asked<OperationAnswer>> requests = new ArrayList<>();
    String requestId = "r" + ++ids;
    boolean givenUp;

    Intent(OperationKind kind, long cents, String value) {
      this.kind = kind;
      this.cents = cents;
      this.value = value;
    }

    void send(int node, boolean underNewId) {
      if (underNewId && !isOpen()) {
        requestId = "r" + ++ids;
      }
      requests.add(world.operate(node, kind, requestId, value));
    }

    boolean isOpen() {
      return requests.stream().anyMatch(Asked::isOpen);
    }

    <T> Optional<T> answer(Class<T> type) {
      return requests.stream()
          .map(request -> request.answer)
          .filter(type::isInstance)
          .map(type::cast)
          .findFirst();
    }

    boolean isOver() {
      return givenUp
          || answer(OperationAnswer.Done.class).isPresent()
          || answer(OperationAnswer.Manual.class).isPresent();
    }

    long told() {
      return answer(OperationAnswer.Done.class)
          .map(done -> done.value().movePointRight(2).longValueExact())
          .orElse(0L);
    }

    /** How much of the payment it takes up. VTEX counts a cancel whatever the answer. */
    long reserved() {
      return kind == OperationKind.CANCEL || !isOver() ? cents : told();
    }

    @Override
    public String toString() {
      return "\n  %s %s, last as %s: %s"
          .formatted(
              kind, value, requestId, requests.stream().map(request -> request.answer).toList());
    }
  }

  final long amount;
  private final ModelWorld world;
  private final Order order;
  private final boolean cancelsInCents;
  private final List<Asked<Answer>> creates = new ArrayList<>();
  private final List<Intent> intents = new ArrayList<>();
  private int ids;

  ModelGateway(ModelWorld world, String method, Money amount, boolean cancelsInCents) {
    this.world = world;
    this.amount = amount.minorUnits();
    this.order = ModelWorld.order(method, amount, 1, false, false);
    this.cancelsInCents = cancelsInCents;
  }

  void create(int node) {
    creates.add(world.create(node, order));
  }

  /** In hold mode there is one settlement, after which the rest is forgotten. */
  void settle(int node, long cents) {
    long part = Math.min(cents, unreserved());
    if (isApproved() && part > 0 && !(inHoldMode() && wants(OperationKind.CAPTURE))) {
      begin(node, OperationKind.CAPTURE, part, major(part));
    }
  }

  void refund(int node, long cents) {
    long part = Math.min(cents, told(OperationKind.CAPTURE) - reserved(OperationKind.REFUND));
    if (part > 0) {
      begin(node, OperationKind.REFUND, part, major(part));
    }
  }

  void cancelPart(int node, long cents) {
    long part = Math.min(cents, unreserved());
    // In hold mode an equal cancel under a new id is, by the rules, a repeat.
    boolean equal =
        intents.stream().anyMatch(each -> each.kind == OperationKind.CANCEL && each.cents == part);
    if (isApproved() && part > 0 && !(inHoldMode() && (equal || wants(OperationKind.CAPTURE)))) {
      begin(node, OperationKind.CANCEL, part, cancelsInCents ? Long.toString(part) : major(part));
    }
  }

  /** As the Gateway does after a day of failures, it stops asking for its settlements first. */
  void cancelRest(int node) {
    if (!restIsCancelled()
        && intents.stream()
            .noneMatch(each -> each.kind == OperationKind.CAPTURE && each.isOpen())) {
      intents.stream()
          .filter(each -> each.kind == OperationKind.CAPTURE && !each.isOver())
          .forEach(each -> each.givenUp = true);
      begin(node, OperationKind.CANCEL, unreserved(), null);
    }
  }

  void retry(int pick, boolean underNewId) {
    List<Intent> open = intents.stream().filter(intent -> !intent.isOver()).toList();
    if (!open.isEmpty()) {
      open.get(pick % open.size()).send(pick / 7 % 2, underNewId);
    }
  }

  /** Asks again for everything that has no final answer, and returns whether there was any. */
  boolean retryAll() {
    if (verdicts().isEmpty()) {
      create(0);
    }
    intents.stream().filter(intent -> !intent.isOver()).forEach(intent -> intent.send(1, false));
    return !isDone();
  }

  boolean isDone() {
    return !verdicts().isEmpty() && intents.stream().allMatch(Intent::isOver);
  }

  Set<Answer.Status> verdicts() {
    return Stream.concat(
            world.callbacks.stream(),
            creates.stream()
                .filter(create -> create.answer != null)
                .map(create -> create.answer.status()))
        .filter(status -> status != Answer.Status.UNDEFINED)
        .collect(Collectors.toSet());
  }

  long settlements() {
    return intents.stream().filter(intent -> intent.kind == OperationKind.CAPTURE).count();
  }

  boolean gaveUp() {
    return intents.stream().anyMatch(intent -> intent.givenUp);
  }

  boolean wants(OperationKind kind) {
    return intents.stream().anyMatch(intent -> intent.kind == kind);
  }

  /** Whether everything of this kind that it asked for was confirmed. */
  boolean gotAll(OperationKind kind) {
    return intents.stream()
        .filter(each -> each.kind == kind)
        .allMatch(each -> each.givenUp || each.answer(OperationAnswer.Done.class).isPresent());
  }

  long told(OperationKind kind) {
    return intents.stream().filter(intent -> intent.kind == kind).mapToLong(Intent::told).sum();
  }

  /** All that it has ever asked for, confirmed or not. */
  long asked(OperationKind kind) {
    return intents.stream()
        .filter(intent -> intent.kind == kind)
        .mapToLong(intent -> intent.cents)
        .sum();
  }

  /** What it may yet settle. */
  long open() {
    long settled = told(OperationKind.CAPTURE);
    boolean finished =
        verdicts().contains(Answer.Status.DENIED)
            || restIsCancelled()
            || (inHoldMode() && settled > 0);
    return finished ? 0 : amount - settled - reserved(OperationKind.CANCEL);
  }

  @Override
  public String toString() {
    return "verdicts " + verdicts() + intents;
  }

  private boolean isApproved() {
    return verdicts().contains(Answer.Status.APPROVED) && !restIsCancelled();
  }

  private boolean restIsCancelled() {
    return intents.stream().anyMatch(intent -> intent.value == null);
  }

  private boolean inHoldMode() {
    return world.merchant.mode() == GatewayMode.HOLD;
  }

  private long unreserved() {
    return amount - reserved(OperationKind.CAPTURE) - reserved(OperationKind.CANCEL);
  }

  private long reserved(OperationKind kind) {
    return intents.stream().filter(intent -> intent.kind == kind).mapToLong(Intent::reserved).sum();
  }

  private void begin(int node, OperationKind kind, long cents, String value) {
    Intent intent = new Intent(kind, cents, value);
    intents.add(intent);
    intent.send(node, false);
  }

  private static String major(long cents) {
    return BigDecimal.valueOf(cents, 2).toPlainString();
  }
}
