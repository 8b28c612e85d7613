package io.cardlane.acquirer.rede;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Lane;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import java.util.Currency;
import java.util.Map;
import java.util.Set;

/** Reads the replies to Rede's commands. The return code decides, whatever the HTTP status. */
final class RedeReplies {
  static final Currency BRL = Currency.getInstance("BRL");

  private static final Set<String> DECLINES =
      codes(
          "53 56 58 64 69 72 79 80 82 83 84 86 101 102 103 104 105 106 107 108 109 110 111 112 113 114 115 116 118 119 121 123 124 170 172 175 202 204");

  private static final Set<String> BAD_SET_UP =
      codes("24 25 26 51 57 63 65 88 89 203 898 3301 4030");
  private static final Set<String> CAPTURE_REFUSALS = codes("49 78");
  private static final String HOLD_EXPIRED = "173";
  private static final Set<String> REFUND_REFUSALS =
      codes("78 351 353 354 355 357 358 363 365 373 374");
  private static final Set<String> TRY_LATER = codes("368 371");

  private RedeReplies() {}

  static Outcome authorization(Reply reply, boolean debit) {
    JsonNode body = reply.json();
    String code = code(reply);
    Receipt receipt = receipt(body);
    if (reply.isSuccess() && receipt.id() != null && isApproval(code)) {
      return approved(body, debit);
    }
    String challenge = Fields.link(body.at("/threeDSecure/url"));
    if (code.equals("220") && challenge != null) {
      return new Outcome.Pending(receipt, new ShopperAction.Redirect(challenge));
    }
    return DECLINES.contains(code) ? Outcomes.declined(code, receipt) : error(reply, Lane.SECURE);
  }

  static Outcome capture(Reply reply) {
    String code = code(reply);
    if (reply.isSuccess() && code.equals("00")) {
      return new Outcome.Approved(Receipt.of(Fields.serial(reply.json().path("nsu"))));
    }
    if (code.equals(HOLD_EXPIRED)) {
      return Outcomes.expired(Receipt.NONE);
    }
    return CAPTURE_REFUSALS.contains(code)
        ? Outcomes.declined(code, Receipt.NONE)
        : error(reply, Lane.DIRECT);
  }

  static Outcome refund(Reply reply, OperationKind kind) {
    String code = code(reply);
    Receipt receipt = Receipt.of(Fields.id(reply.json().path("refundId")));
    // A refund without its id could later be taken for another of the same amount.
    if (reply.isSuccess() && (receipt.id() != null || kind == OperationKind.CANCEL)) {
      if (code.equals("359")) {
        return new Outcome.Approved(receipt);
      }
      if (code.equals("360")) {
        return new Outcome.Pending(receipt, null);
      }
    }
    if (code.equals("355") && kind == OperationKind.CANCEL) {
      return new Outcome.Unknown("already cancelled (355)");
    }
    if (code.equals(HOLD_EXPIRED) && kind == OperationKind.CANCEL) {
      return Outcomes.expired(Receipt.NONE);
    }
    return REFUND_REFUSALS.contains(code)
        ? Outcomes.declined(code, Receipt.NONE)
        : error(reply, Lane.DIRECT);
  }

  /** Any code not listed is unknown: 42 (reference in use) and 171 (already captured) above all. */
  static Outcome error(Reply reply, Lane lane) {
    String code = code(reply);
    if (code.isEmpty()) {
      return Outcomes.unrecognized(reply, lane);
    }
    if (BAD_SET_UP.contains(code) || reply.status() == 401 || reply.status() == 403) {
      return Outcomes.badSetUp(code);
    }
    if (TRY_LATER.contains(code) || reply.status() == 429) {
      return Outcomes.tryLater(code);
    }
    return RedeFieldErrors.fieldOf(code)
        .map(field -> Outcomes.invalid(code, field))
        .orElse(new Outcome.Unknown("Rede answered with code " + code));
  }

  /** A server error is unknown whichever code it carries. */
  static String code(Reply reply) {
    return reply.status() >= 500 ? "" : Fields.code(reply.json().path("returnCode"));
  }

  static boolean isApproval(String code) {
    return code.equals("00") || code.equals("174");
  }

  static Outcome approved(JsonNode authorization, boolean captured) {
    Receipt receipt = receipt(authorization);
    boolean check = Fields.code(authorization.path("returnCode")).equals("174");
    return check
        ? new Outcome.Approved(receipt, Money.zero(BRL), false)
        : new Outcome.Approved(
            receipt, Fields.amount(authorization.path("amount"), 2, BRL), captured);
  }

  static Receipt receipt(JsonNode authorization) {
    String approval = Fields.serial(authorization.path("authorizationCode"));
    return new Receipt(
        Fields.id(authorization.path("tid")),
        approval == null ? Fields.serial(authorization.at("/brand/authorizationCode")) : approval,
        Fields.serial(authorization.path("nsu")),
        Map.of());
  }

  private static Set<String> codes(String list) {
    return Set.of(list.split(" ", -1));
  }
}
