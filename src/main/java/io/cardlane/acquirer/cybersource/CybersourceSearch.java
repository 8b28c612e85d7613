package io.cardlane.acquirer.cybersource;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Currency;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows that a search found: one per request under a payment's reference, failed ones too. */
final class CybersourceSearch {
  static final String AUTHORIZE = "ics_auth";
  static final String REVERSE = "ics_auth_reversal";
  static final String CAPTURE = "ics_bill";
  static final String REFUND = "ics_credit";
  static final String VOID = "ics_void";
  private static final String SUCCEEDED = "1";
  private static final String DECLINED = "0";
  private static final String DUPLICATE = "104";

  private final JsonNode rows;
  private final int totalCount;

  CybersourceSearch(JsonNode rows, int totalCount) {
    this.rows = rows;
    this.totalCount = totalCount;
  }

  /** Newest first; null if the search found more than it gave. */
  @Nullable List<JsonNode> all() {
    return rows.size() < totalCount ? null : rows.valueStream().toList();
  }

  Outcome authorization(Charge charge) {
    String known = charge.receipt().id();
    List<Outcome> attempts =
        rows.valueStream()
            .filter(row -> !result(row, AUTHORIZE).isEmpty() && !reasonCode(row).equals(DUPLICATE))
            .filter(
                row ->
                    known == null ? !charge.claimedIds().contains(id(row)) : known.equals(id(row)))
            .map(this::attempt)
            .toList();
    Outcome found =
        attempts.stream()
            .filter(attempt -> !(attempt instanceof Outcome.Declined))
            .findFirst()
            .orElse(attempts.isEmpty() ? new Outcome.Absent() : attempts.get(0));
    return charge.asSought(found);
  }

  /** Rows lack our request's id, so a refund is known by its amount and by being unclaimed. */
  Outcome operation(Operation operation) {
    OperationKind kind = operation.kind();

    String service =
        switch (kind) {
          case CAPTURE -> CAPTURE;
          case CANCEL -> REVERSE;
          case REFUND -> REFUND;
        };
    return done(service)
        .filter(
            row ->
                kind != OperationKind.REFUND
                    || (!operation.charge().claimedIds().contains(id(row))
                        && operation.amount().equals(amount(row))))
        .findFirst()
        .map(row -> effect(row, kind))
        .orElse(new Outcome.Absent());
  }

  /** Without the rows that are dated before this time. */
  CybersourceSearch since(Instant start) {
    ArrayNode recent = Body.object().arrayNode();
    rows.valueStream().filter(row -> !isBefore(row, start)).forEach(recent::add);
    return new CybersourceSearch(recent, totalCount);
  }

  /** A void's row does not say what it undid, which is plain only where there is no refund. */
  private Outcome effect(JsonNode row, OperationKind kind) {
    if (kind != OperationKind.CANCEL && isFollowedByVoid(row)) {
      return done(REFUND).findAny().isEmpty()
          ? Outcomes.reversed()
          : new Outcome.Unknown("a later void may have undone it");
    }
    Money amount = amount(row);
    return kind == OperationKind.CAPTURE
            && amount != null
            && !amount.exceeds(refunded(amount.currency()))
        ? Outcomes.reversed()
        : new Outcome.Approved(CybersourceReplies.receipt(id(row), kind), amount, false);
  }

  private Outcome attempt(JsonNode row) {
    Receipt receipt = CybersourceReplies.receipt(row);
    String result = result(row, AUTHORIZE);
    String reason = reasonCode(row);
    if (result.equals(DECLINED)) {
      return Outcomes.declined(reason.isEmpty() ? "DECLINED" : reason, receipt);
    }
    if (!result.equals(SUCCEEDED)) {
      return new Outcome.Unknown("the authorisation ended in an error (" + reason + ")");
    }
    boolean captured = done(CAPTURE).findAny().isPresent();
    if (!captured && done(REVERSE).findAny().isPresent()) {
      return Outcomes.cancelled(receipt);
    }
    if (captured || reason.equals("100")) {
      return new Outcome.Approved(receipt, amount(row), captured);
    }
    return switch (reason) {
      case "480" -> new Outcome.Pending(receipt, null);
      case "" -> new Outcome.Unknown("the authorisation has no reason code");
      default -> CybersourceReplies.held(reason, receipt);
    };
  }

  /** Rows come newest first. */
  private boolean isFollowedByVoid(JsonNode row) {
    return rows.valueStream()
        .takeWhile(other -> !other.equals(row))
        .anyMatch(newer -> succeeded(newer, VOID));
  }

  private static boolean isBefore(JsonNode row, Instant time) {
    try {
      return Instant.parse(row.path("submitTimeUtc").asText()).isBefore(time);
    } catch (DateTimeParseException undated) {
      return false;
    }
  }

  private Money refunded(Currency currency) {
    return done(REFUND)
        .flatMap(row -> Stream.ofNullable(amount(row)))
        .filter(amount -> amount.currency().equals(currency))
        .reduce(Money.zero(currency), Money::plus);
  }

  private Stream<JsonNode> done(String service) {
    return rows.valueStream().filter(row -> succeeded(row, service));
  }

  static boolean succeeded(JsonNode row, String service) {
    return result(row, service).equals(SUCCEEDED);
  }

  /** Empty if the service did not run in this request. */
  private static String result(JsonNode row, String service) {
    return row.at("/applicationInformation/applications")
        .valueStream()
        .filter(
            application -> !id(row).isEmpty() && application.path("name").asText().equals(service))
        .map(application -> Fields.code(application.path("rCode")))
        .findFirst()
        .orElse("");
  }

  static String id(JsonNode row) {
    return requireNonNullElse(Fields.id(row.path("id")), "");
  }

  private static String reasonCode(JsonNode row) {
    return Fields.code(row.at("/applicationInformation/reasonCode"));
  }

  static @Nullable Money amount(JsonNode row) {
    return CybersourceReplies.amount(row, "totalAmount");
  }
}
