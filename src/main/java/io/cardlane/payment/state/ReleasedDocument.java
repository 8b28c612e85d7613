package io.cardlane.payment.state;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Receipt;
import io.cardlane.payment.state.AcquirerSide.Entry;
import io.cardlane.payment.state.AcquirerSide.Kind;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Reads a document of the first release, which kept flags where there are now two sides. */
final class ReleasedDocument {
  /** The alerts that now close by themselves. The others tell of an event. */
  private static final Set<Alert> OF_A_CONDITION =
      EnumSet.of(
          Alert.CALLBACK_FAILING,
          Alert.UNKNOWN_TOO_LONG,
          Alert.HOLD_NOT_RELEASED,
          Alert.HOLD_NEVER_SETTLED,
          Alert.MANUAL_REFUND_NEEDED,
          Alert.REFUND_UNREPORTED,
          Alert.LATE_FAILURE);

  private final ObjectMapper json;
  private final JsonNode old;

  ReleasedDocument(ObjectMapper json, JsonNode old) {
    this.json = json;
    this.old = old;
  }

  Payment convert() {
    Payment payment = read(calls(), Payment.class);
    if (payment.hasTerms()) {
      bookAuthorization(payment);
      old.path("movements").forEach(movement -> addMovement(payment, movement));
      if (old.path("holdLapsed").asBoolean()) {
        payment.acquirer().releaseRest(null);
      }
      old.path("strays").forEach(stray -> addStray(payment, stray));
    }
    addGatewaySide(payment);
    if (old.has("releaseFailingSince")) {
      Instant since = read(old.get("releaseFailingSince"), Instant.class);
      payment.retryUndo(
          new Schedule(
              since, old.has("releaseAt") ? read(old.get("releaseAt"), Instant.class) : since));
    }
    payment.setAlerts(old.path("flags").valueStream().map(this::alert).toList());
    return payment;
  }

  /** All that only changes its name. */
  private ObjectNode calls() {
    ObjectNode now =
        copy(
            old,
            "reference createdAt action reversalSent seenEvents timeline releaseByHand>undoneByHand");
    if (old.get("terms") instanceof ObjectNode terms) {
      now.set("terms", terms.deepCopy().put("mode", GatewayMode.TOTAL.name()));
    }
    if (old.has("binding")) {
      now.set("binding", binding(old.get("binding")));
    }
    now.set("authorization", attempt(old.path("authorization")));
    now.set("gateway", copy(old, "verdict"));
    ObjectNode callback = copy(old, "callbackAt>at callbackUntil>until createOpenUntil");
    return now.set("callback", callback.put("failed", flag(Alert.CALLBACK_FAILING).isPresent()));
  }

  private ObjectNode binding(JsonNode binding) {
    return copy(
        binding,
        "acquirer account absentAfter provesAbsence idempotent>idempotentOperations multipleCaptures refunds webhooks");
  }

  private ObjectNode attempt(JsonNode attempt) {
    return copy(
        attempt,
        "state sends receipt code message sentAt since dueAt quietFrom>lastPossibleSendAt lookedAt>lastLookUpAt"
            + " nudged>lookUpRequested blind>lastLookUpInconclusive doubted>earlierSendUnknown");
  }

  private void bookAuthorization(Payment payment) {
    if (old.has("authorized")) {
      Money amount = read(old.get("authorized"), Money.class);
      payment.acquirer().add(new Entry(Kind.HELD, amount, null, payment.reference()));
      if (old.path("paidAtOnce").asBoolean()) {
        payment.acquirer().add(new Entry(Kind.CAPTURED, amount, null, payment.reference()));
      }
    }
  }

  private void addMovement(Payment payment, JsonNode movement) {
    OperationRecord operation = operation(movement);
    // Settling money that was already paid made no call.
    boolean sent = operation.attempt().sends() > 0 || !operation.is(CallState.APPROVED);
    if (sent) {
      payment.add(operation);
      book(payment, operation);
    }
    ObjectNode delivery =
        copy(movement, operation.is(CallState.APPROVED) ? "reported holds>writers" : "reported");
    String requestId = operation.requestId();
    Delivery told = read(delivery, Delivery.class);
    if (requestId != null && told.mayBeReported() && !wasMadeAgain(movement)) {
      payment
          .gateway()
          .add(
              new Confirmation(
                  requestId,
                  operation.kind(),
                  operation.amount(),
                  operation.amount(),
                  requireNonNullElse(operation.attempt().id(), operation.reference()),
                  sent ? operation.reference() : null,
                  told));
    }
  }

  private OperationRecord operation(JsonNode movement) {
    ObjectNode now = copy(movement, "reference kind amount requestId");
    ObjectNode attempt = attempt(movement.path("attempt"));
    now.set("attempt", attempt);
    now.set("origin", copy(movement, "requestId").put("tryNumber", 1));
    if (isTakenBack(movement)) {
      attempt.put("state", CallState.TAKEN_BACK.name());
    }
    OperationRecord operation = read(now, OperationRecord.class);
    if (operation.is(CallState.DECLINED)) {
      operation.reportRefusal(GatewaySide.FOR_CERTAIN);
    }
    if ("not-received".equals(operation.attempt().code())
        && operation.kind() != OperationKind.CANCEL) {
      operation.watch(new Schedule(operation.attempt().since(), operation.attempt().since()));
    }
    return operation;
  }

  /** Only the open alert's words tell a late failure from a refusal. */
  private boolean isTakenBack(JsonNode movement) {
    String words =
        movement.path("kind").asText().toLowerCase(Locale.ROOT)
            + " of "
            + movement.path("amount").asText();
    return movement.at("/attempt/state").asText().equals("DECLINED")
        && !wasMadeAgain(movement)
        && flag(Alert.LATE_FAILURE)
            .filter(flag -> !flag.path("handled").asBoolean())
            .filter(
                flag ->
                    movement.path("reported").asBoolean()
                        || flag.path("message").asText().contains(words))
            .isPresent();
  }

  /** The release let the Gateway ask again for what had failed late. */
  private boolean wasMadeAgain(JsonNode failed) {
    return failed.at("/attempt/state").asText().equals("DECLINED")
        && old.path("movements")
            .valueStream()
            .dropWhile(each -> !each.equals(failed))
            .anyMatch(
                later ->
                    later.at("/attempt/state").asText().equals("APPROVED")
                        && later.path("kind").equals(failed.path("kind"))
                        && later.path("amount").equals(failed.path("amount")));
  }

  private static void book(Payment payment, OperationRecord operation) {
    if (!operation.is(CallState.APPROVED)) {
      return;
    }
    String id = operation.attempt().id();
    OperationKind kind = operation.kind();
    if (kind != OperationKind.CANCEL) {
      Kind booked = kind == OperationKind.CAPTURE ? Kind.CAPTURED : Kind.REFUNDED;
      payment.acquirer().add(new Entry(booked, operation.amount(), id, operation.reference()));
    }
    if (kind == OperationKind.CANCEL
        || (kind == OperationKind.CAPTURE && !payment.binding().multipleCaptures())) {
      payment.acquirer().releaseRest(operation.reference());
    }
  }

  private void addStray(Payment payment, JsonNode stray) {
    Binding binding = read(binding(stray.path("binding")), Binding.class);
    Schedule schedule = read(copy(stray, "since dueAt"), Schedule.class);
    payment.put(new AbandonedAttempt(binding, read(stray.path("sentAt"), Instant.class), schedule));
    if (stray.has("found")) {
      Receipt found = read(stray.get("found"), Receipt.class);
      Terms terms = payment.terms();
      payment.put(
          new SpareCharge(
              requireNonNull(found.id()),
              binding,
              found,
              terms.amount(),
              terms.paysAtOnce(),
              true,
              schedule));
    }
  }

  private void addGatewaySide(Payment payment) {
    GatewaySide gateway = payment.gateway();
    if (old.path("verdictReported").asBoolean()) {
      gateway.reportVerdict(GatewaySide.FOR_CERTAIN);
    }
    if (old.path("cancelled").asBoolean()) {
      gateway.cancelRest();
    }
    if (old.path("partlyCancelled").asBoolean()) {
      // Its value was not stored. As zero it moves no money, and still raises hold-never-settled.
      Delivery told = new Delivery();
      told.markReported();
      gateway.put(new PartialCancel("", BigDecimal.ZERO, payment.createdAt(), told), null);
    }
  }

  private PaymentAlert alert(JsonNode flag) {
    Alert alert = read(flag.path("alert"), Alert.class);
    boolean handled = flag.path("handled").asBoolean();
    String message = flag.path("message").asText();
    boolean ofACondition =
        OF_A_CONDITION.contains(alert)
            || (alert == Alert.AMOUNT_DIFFERS && message.startsWith("the shopper paid"));
    // What a handled late failure leaves is a difference, which the operator has accepted.
    Alert now = alert == Alert.LATE_FAILURE && handled ? Alert.AMOUNT_DIFFERS : alert;
    return new PaymentAlert(
        now.code(),
        message,
        read(flag.path("since"), Instant.class),
        ofACondition ? PaymentAlert.UNNAMED_CONDITION : null,
        handled);
  }

  private Optional<JsonNode> flag(Alert alert) {
    return old.path("flags")
        .valueStream()
        .filter(flag -> flag.path("alert").asText().equals(alert.name()))
        .findFirst();
  }

  /**
   * @param fields names between spaces, each as {@code name} or {@code oldName>newName}
   */
  private ObjectNode copy(JsonNode from, String fields) {
    ObjectNode to = json.createObjectNode();
    for (String field : fields.split(" ", -1)) {
      String[] names = field.split(">", -1);
      if (from.has(names[0])) {
        to.set(names[names.length - 1], from.get(names[0]));
      }
    }
    return to;
  }

  private <T> T read(JsonNode node, Class<T> type) {
    return json.convertValue(node, type);
  }
}
