package io.cardlane.acquirer.pix;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Currency;
import java.util.Map;

/** Reads a charge or a refund from a successful reply. */
final class PixReplies {
  static final String REMOVED_BY_US = "REMOVIDA_PELO_USUARIO_RECEBEDOR";
  static final String END_TO_END_ID = "endToEndId";

  private static final Currency BRL = Currency.getInstance("BRL");

  /** A payment begun just before the end may land after it. */
  private static final Duration GRACE = Duration.ofMinutes(2);

  private static final int DEFAULT_LIFE_SECONDS = 86_400;
  private static final int MAX_CODE_LENGTH = 512;

  private PixReplies() {}

  static Outcome charge(Reply reply, Caller caller) {
    JsonNode charge = reply.json();
    Receipt receipt = Receipt.of(Fields.id(charge.path("txid")));
    return switch (receipt.id() == null ? "" : Fields.code(charge.path("status"))) {
      case "CONCLUIDA" -> paid(charge.path("pix").path(0), receipt);
      case REMOVED_BY_US, "REMOVIDA_PELO_PSP" -> Outcomes.cancelled(receipt);
      // An expired charge stays ATIVA for ever.
      case "ATIVA" ->
          hasExpired(charge.path("calendario"), caller.now())
              ? Outcomes.expired(receipt)
              : payable(charge, receipt, caller.credentials());
      default -> new Outcome.Unknown("the reply holds no charge in a known state");
    };
  }

  /** A removal has worked once the charge can no longer be paid, and has failed if it was paid. */
  static Outcome removal(Reply reply, Caller caller) {
    Outcome charge = charge(reply, caller);
    if (charge instanceof Outcome.Declined) {
      return new Outcome.Approved(Receipt.NONE);
    }
    if (charge instanceof Outcome.Approved) {
      return new Outcome.Declined("already-paid", "The Pix was paid before it could be removed");
    }
    return Fields.code(reply.json().path("status")).equals("ATIVA") ? new Outcome.Absent() : charge;
  }

  static Outcome refund(Reply reply) {
    JsonNode refund = reply.json();
    Receipt receipt = Receipt.of(Fields.id(refund.path("id")));
    return switch (Fields.code(refund.path("status"))) {
      case "DEVOLVIDO" ->
          new Outcome.Approved(receipt, Fields.amount(refund.path("valor"), 0, BRL), false);
      case "EM_PROCESSAMENTO" -> new Outcome.Pending(receipt, null);
      case "NAO_REALIZADO" -> Outcomes.declined("NAO_REALIZADO", receipt);
      default -> new Outcome.Unknown("the reply holds no refund in a known state");
    };
  }

  private static Outcome paid(JsonNode payment, Receipt charge) {
    String endToEndId = Fields.id(payment.path(END_TO_END_ID));
    Money amount = Fields.amount(payment.path("valor"), 0, BRL);
    if (endToEndId == null || amount == null) {
      return new Outcome.Unknown("the charge is concluded but lists no payment");
    }
    return new Outcome.Approved(
        new Receipt(charge.id(), endToEndId, null, Map.of(END_TO_END_ID, endToEndId)),
        amount,
        true);
  }

  private static Outcome payable(JsonNode charge, Receipt receipt, Credentials credentials) {
    String code = charge.path("pixCopiaECola").asText("");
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

  private static boolean hasExpired(JsonNode calendar, Instant now) {
    try {
      Instant created = OffsetDateTime.parse(calendar.path("criacao").asText()).toInstant();
      return Duration.between(created, now).minus(GRACE).toSeconds()
          > calendar.path("expiracao").asInt(DEFAULT_LIFE_SECONDS);
    } catch (DateTimeParseException undated) {
      return false;
    }
  }
}
