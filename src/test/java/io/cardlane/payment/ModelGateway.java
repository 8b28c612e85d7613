package io.cardlane.payment;

import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.ModelWorld.Asked;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Plays the Gateway for one payment, and remembers what it has been told. */
final class ModelGateway {
  /** One thing that the Gateway wants done, however many requests it takes. */
  private final class Intent {
    final OperationKind kind;
    final String value;
    final List<Asked<OperationAnswer>> requests = new ArrayList<>();
    String requestId = "r" + ++ids;

    Intent(OperationKind kind, String value) {
      this.kind = kind;
      this.value = value;
    }

    void send(int node, boolean underNewId) {
      if (underNewId && requests.stream().noneMatch(Asked::isOpen)) {
        requestId = "r" + ++ids;
      }
      requests.add(world.operate(node, kind, requestId, value));
    }

    boolean was(Class<?> answered) {
      return requests.stream().anyMatch(request -> answered.isInstance(request.answer));
    }

    boolean isOver() {
      return was(OperationAnswer.Done.class) || was(OperationAnswer.Manual.class);
    }
  }

  private final ModelWorld world;
  private final Order order;
  private final List<Asked<Answer>> creates = new ArrayList<>();
  private final List<Intent> intents = new ArrayList<>();
  private int ids;

  ModelGateway(ModelWorld world, Money amount) {
    this.world = world;
    this.order =
        ModelWorld.order(
            world.first.style == ModelAcquirer.Style.PUSH ? "Pix" : "Visa",
            amount,
            1,
            false,
            false);
  }

  void create(int node) {
    creates.add(world.create(node, order));
  }

  void settle(int node, String value) {
    if (verdicts().contains(Answer.Status.APPROVED) && !wants(OperationKind.CAPTURE)) {
      begin(node, OperationKind.CAPTURE, value);
    }
  }

  void refund(int node, String value) {
    if (told(OperationKind.CAPTURE) > 0) {
      begin(node, OperationKind.REFUND, value);
    }
  }

  void cancel(int node) {
    if (!wants(OperationKind.CANCEL)) {
      begin(node, OperationKind.CANCEL, null);
    }
  }

  void retry(int pick) {
    List<Intent> open = intents.stream().filter(intent -> !intent.isOver()).toList();
    if (!open.isEmpty()) {
      open.get(pick % open.size()).send(pick / 7 % 2, pick % 3 == 0);
    }
  }

  /** Asks again for everything that has no final answer, as the Gateway does for a day. */
  void retryAll() {
    if (verdicts().isEmpty()) {
      create(0);
    }
    intents.stream().filter(intent -> !intent.isOver()).forEach(intent -> intent.send(1, false));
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

  boolean wants(OperationKind kind) {
    return intents.stream().anyMatch(intent -> intent.kind == kind);
  }

  boolean cancelEnded(Class<?> answered) {
    return intents.stream()
        .anyMatch(intent -> intent.kind == OperationKind.CANCEL && intent.was(answered));
  }

  /** The cents that it was told were settled, or refunded. */
  long told(OperationKind kind) {
    return intents.stream()
        .filter(intent -> intent.kind == kind && intent.was(OperationAnswer.Done.class))
        .mapToLong(intent -> Money.of(intent.value, "BRL").minorUnits())
        .sum();
  }

  private void begin(int node, OperationKind kind, String value) {
    Intent intent = new Intent(kind, value);
    intents.add(intent);
    intent.send(node, false);
  }
}
