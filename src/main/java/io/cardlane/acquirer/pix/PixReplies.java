package io.cardlane.acquirer.pix;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Map;

/** Reads a charge or a refund from a successful reply. */
final class PixReplies {
  static final String REMOVED_BY_US = "REMOVIDA_PELO_USUARIO_RECEBEDOR";
  static final String END_TO_END_ID = "endToEndId";

  /** A payment begun just before the end may land after it. */
  private static final Duration GRACE = Duration.ofMinutes(2);

  private static final int DEFAULT_LIFE_SECONDS = 86_400;
  private static final int MAX_CODE_LENGTH = 512;

  private PixReplies() {}

  /** The reply to an authorisation. */
  static Outcome charge(Reply reply, Caller caller) {
    return charge(reply, caller, caller.now(), false);
  }

  static Outcome charge(Reply reply, Caller caller, Charge known) {
    return charge(reply, caller, known.sentAt(), !known.captured().isZero());
  }

  /**
   * @param wasCounted the ledger has this charge as paid, so it stays paid once all has gone back
   */
  private static Outcome charge(Reply reply, Caller caller, Instant sentAt, boolean wasCounted) {
    JsonNode charge = reply.json();
    Receipt receipt = Receipt.of(Fields.id(charge.path("txid")));
    List<PixTransfer> transfers = PixTransfer.listOf(charge);
    if (transfers == null) {
      return unreadable();
    }
    if (!transfers.isEmpty()) {
      return paid(transfers, receipt, wasCounted);
    }
    return switch (Fields.code(charge.path("status"))) {
      case REMOVED_BY_US, "REMOVIDA_PELO_PSP" -> Outcomes.cancelled(receipt);
      // An expired charge stays ATIVA for ever.
      case "ATIVA" ->
          hasExpired(charge.path("calendario"), sentAt, caller.now())
              ? Outcomes.expired(receipt)
              : payable(charge, receipt, caller.credentials());
      default -> new Outcome.Unknown("the reply holds no charge in a known state");
    };
  }

  /** A removal has worked once the charge can no longer be paid, and has failed if it was paid. */
  static Outcome removal(Reply reply, Caller caller, Charge known) {
    List<PixTransfer> transfers = PixTransfer.listOf(reply.json());
    if (transfers == null) {
      return unreadable();
    }
    if (!transfers.isEmpty()) {
      return new Outcome.Declined("already-paid", "The Pix was paid before it could be removed");
    }
    Outcome charge = charge(reply, caller, known);
    if (charge instanceof Outcome.Declined) {
      return new Outcome.Approved(Receipt.NONE);
    }
    return Fields.code(reply.json().path("status")).equals("ATIVA") ? new Outcome.Absent() : charge;
  }

  /** A removal that was refused is no success, whatever the charge's state. */
  static Outcome refusedRemoval(Reply reply, Caller caller, Charge known) {
    Outcome found = removal(reply, caller, known);
    return found instanceof Outcome.Approved
        ? new Outcome.Unknown("already removed or expired")
        : found;
  }

  static Outcome totals(Reply reply) {
    if (!reply.isSuccess()) {
      return PixErrors.cannotTell(reply);
    }
    List<PixTransfer> transfers = PixTransfer.listOf(reply.json());
    return transfers == null ? unreadable() : PixTransfer.totals(transfers);
  }

  static Outcome refund(JsonNode refund) {
    Receipt receipt = Receipt.of(Fields.id(refund.path("id")));
    return switch (Fields.code(refund.path("status"))) {
      case "DEVOLVIDO" -> new Outcome.Approved(receipt, PixTransfer.amountOf(refund), false);
      case "EM_PROCESSAMENTO" -> new Outcome.Pending(receipt, null);
      case "NAO_REALIZADO" -> Outcomes.declined("NAO_REALIZADO", receipt);
      default -> new Outcome.Unknown("the reply holds no refund in a known state");
    };
  }

  /** The amount is all that arrived. What went back of it is for the totals to say. */
  private static Outcome paid(List<PixTransfer> transfers, Receipt charge, boolean wasCounted) {
    String first = transfers.get(0).endToEndId();
    Receipt receipt = new Receipt(charge.id(), first, null, Map.of(END_TO_END_ID, first));
    Outcome stated = PixTransfer.totals(transfers);
    if (!(stated instanceof Outcome.Totals totals)) {
      return stated;
    }
    return totals.captured().exceeds(totals.refunded()) || wasCounted
        ? new Outcome.Approved(receipt, totals.captured(), true)
        : Outcomes.cancelled(receipt);
  }

  private static Outcome unreadable() {
    return new Outcome.Unknown("the reply holds no charge whose payments can be read");
  }

  private static Outcome payable(JsonNode charge, Receipt receipt, Credentials credentials) {
    String code = charge.path("pixCopiaECola").asText(charge.path("brcode").asText(""));
    if (!code.startsWith("000201") || code.length() > MAX_CODE_LENGTH) {
      String location =
          charge
              .path("location")
              .asText(charge.at("/loc/location").asText(""))
              .replace("https://", "");
      if (location.isEmpty() || location.length() > BrCodeWriter.MAX_LOCATION) {
        return new Outcome.Unknown("the charge has neither a code nor a location");
      }
      // The payer's bank shows the name that the key is registered to, not these.
      code = BrCodeWriter.of(location, credentials.find("softDescriptor").orElse("PIX"), "BRASIL");
    }
    return new Outcome.Pending(receipt, new ShopperAction.Pix(code));
  }

  private static boolean hasExpired(JsonNode calendar, Instant sentAt, Instant now) {
    return Duration.between(start(calendar, sentAt), now).minus(GRACE).toSeconds()
        > calendar.path("expiracao").asInt(DEFAULT_LIFE_SECONDS);
  }

  /** Some PSPs date a charge hours early, or with no zone, so their time may only delay its end. */
  private static Instant start(JsonNode calendar, Instant sentAt) {
    try {
      Instant created = OffsetDateTime.parse(calendar.path("criacao").asText()).toInstant();
      return created.isAfter(sentAt) ? created : sentAt;
    } catch (DateTimeParseException undated) {
      return sentAt;
    }
  }
}
