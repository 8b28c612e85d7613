package io.cardlane.acquirer.cielo;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Lane;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads a sale. Its {@code Status} decides: a refusal is an HTTP 201 too. */
final class CieloReplies {
  static final String TID = "tid";

  private static final Set<String> TIMED_OUT = Set.of("98", "BP900", "BP901");

  /**
   * The credentials, a blocked merchant, a refused address, and a provider or method not enabled.
   */
  private static final Set<String> BAD_SET_UP =
      Set.of(
          "101", "114", "115", "116", "120", "129", "131", "132", "133", "173", "300", "301",
          "306");

  /** An internal error, and a sale that exists already. */
  private static final Set<String> IN_DOUBT = Set.of("0", "302");

  private CieloReplies() {}

  static Outcome created(Reply reply, PaymentMethod method, Lane lane) {
    return reply.isSuccess() ? state(sale(reply), method, true) : error(reply, lane);
  }

  static Outcome found(Reply reply, Charge charge) {
    if (!reply.isSuccess()) {
      return cannotTell(reply);
    }
    CieloJson sale = sale(reply);
    // A payment that we captured and then refunded in full also reads as voided.
    return isVoided(sale) && !charge.captured().isZero()
        ? new Outcome.Approved(receipt(sale), sale.amount("Amount"), true)
        : state(sale, charge.method(), false);
  }

  /** The sales under one reference, or null if the reply does not say. */
  static @Nullable List<String> saleIds(Reply reply) {
    // An error page is some other server's 404, and to trust it could charge twice.
    if (reply.status() == 404 && (reply.body().length == 0 || reply.json().isContainerNode())) {
      return List.of();
    }
    CieloJson body = new CieloJson(reply.json());
    JsonNode sales = body.get("Payments").isArray() ? body.get("Payments") : body.get("Payment");
    if (!reply.isSuccess() || !(sales.isArray() || body.code("ReasonCode").equals("0"))) {
      return null;
    }
    List<String> ids = new ArrayList<>();
    for (JsonNode sale : sales) {
      String id = Fields.id(new CieloJson(sale).get("PaymentId"));
      if (id == null) {
        return null;
      }
      ids.add(id);
    }
    return ids;
  }

  static CieloJson sale(Reply reply) {
    return new CieloJson(reply.json()).in("Payment");
  }

  static boolean isVoided(CieloJson sale) {
    String status = sale.code("Status");
    return status.equals("10") || status.equals("11");
  }

  static Outcome error(Reply reply, Lane lane) {
    String code = errorCode(reply);
    if (code.isEmpty()) {
      return Outcomes.unrecognized(reply, lane);
    }
    if (BAD_SET_UP.contains(code)) {
      return Outcomes.badSetUp(code);
    }
    return IN_DOUBT.contains(code)
        ? new Outcome.Unknown("Cielo answered with error " + code)
        : Outcomes.invalid(code, fieldOf(code));
  }

  static String errorCode(Reply reply) {
    return reply.status() == 400 ? new CieloJson(reply.json().path(0)).code("Code") : "";
  }

  static Outcome cannotTell(Reply reply) {
    return Outcomes.cannotTell(error(reply, Lane.DIRECT));
  }

  private static String fieldOf(String code) {
    return switch (code) {
      case "102" -> "Payment.Type";
      case "105" -> "Customer.Name";
      case "108" -> "Payment.Amount";
      case "117", "214" -> "Holder";
      case "118", "128" -> "CardNumber";
      case "122" -> "MerchantOrderId";
      case "123" -> "Payment.Installments";
      case "125", "126" -> "ExpirationDate";
      case "146" -> "SecurityCode";
      case "163" -> "Payment.ReturnUrl";
      case "182", "185" -> "Brand";
      default -> code.matches("14[7-9]|15[0-8]") ? "Customer" : "";
    };
  }

  private static Outcome state(CieloJson sale, PaymentMethod method, boolean fresh) {
    Receipt receipt = receipt(sale);
    String code = sale.code("ReturnCode");
    boolean invoice = method.kind() == PaymentMethod.Kind.INVOICE;
    Money paid = invoice ? sale.amount("CapturedAmount") : null;
    return switch (receipt.id() == null ? "" : sale.code("Status")) {
      case "0" -> unfinished(sale, receipt, !fresh && method.kind() == PaymentMethod.Kind.DEBIT);
      case "1" ->
          invoice
              ? issued(sale, receipt)
              : new Outcome.Approved(receipt, sale.amount("Amount"), false);
      case "2" -> new Outcome.Approved(receipt, paid == null ? sale.amount("Amount") : paid, true);
      case "3" ->
          fresh && TIMED_OUT.contains(code)
              ? new Outcome.Unknown("Cielo timed out (" + code + ")")
              : Outcomes.declined(code.isEmpty() ? "denied" : code, receipt);
      case "10", "11" -> Outcomes.cancelled(receipt);
      case "12", "20" -> new Outcome.Pending(receipt, null);
      case "13" -> Outcomes.declined("aborted", receipt);
      default -> new Outcome.Unknown("the reply holds no sale in a known state");
    };
  }

  private static Outcome unfinished(CieloJson sale, Receipt receipt, boolean awaitsShopper) {
    String page = Fields.link(sale.get("AuthenticationUrl"));
    if (page != null) {
      return new Outcome.Pending(receipt, new ShopperAction.Redirect(page));
    }
    return awaitsShopper
        ? new Outcome.Pending(receipt, null)
        : new Outcome.Unknown("Cielo has not finished the sale");
  }

  private static Outcome issued(CieloJson sale, Receipt receipt) {
    String page = Fields.link(sale.get("Url"));
    String barCode = digits(sale.get("BarCodeNumber"), 44);
    String line = digits(sale.get("DigitableLine"), 47);
    return page == null
        ? new Outcome.Unknown("the invoice has no address")
        : new Outcome.Pending(
            receipt,
            new ShopperAction.Invoice(
                page,
                line == null && barCode != null ? CieloInvoices.digitableLine(barCode) : line,
                barCode));
  }

  private static @Nullable String digits(JsonNode value, int length) {
    String digits = Text.digits(value.asText(""));
    return digits.length() == length ? digits : null;
  }

  /** Cielo's statements name a sale by its Tid, never by its PaymentId. */
  private static Receipt receipt(CieloJson sale) {
    String tid = Fields.id(sale.get("Tid"));
    return new Receipt(
        Fields.id(sale.get("PaymentId")),
        Fields.serial(sale.get("AuthorizationCode")),
        Fields.serial(sale.get("ProofOfSale")),
        tid == null ? Map.of() : Map.of(TID, tid));
  }
}
