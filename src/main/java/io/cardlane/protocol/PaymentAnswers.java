package io.cardlane.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import io.cardlane.merchant.TestSuite;
import io.cardlane.model.ShopperAction;
import io.cardlane.payment.rules.Answer;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A payment's state as JSON: the answer to a Create, and the body of a callback. */
public final class PaymentAnswers {
  /** The app with which VTEX's checkout shows a Pix code. */
  private static final String PIX_APP = "vtex.pix-payment";

  private static final Pattern INVOICE_LINE =
      Pattern.compile("(\\d{5})(\\d{5})(\\d{5})(\\d{6})(\\d{5})(\\d{6})(\\d)(\\d{14})");
  private static final Pattern LINE_PUNCTUATION = Pattern.compile("[ .-]");

  private final List<String> metadataFields;

  public PaymentAnswers(ManifestSettings manifest) {
    this.metadataFields = manifest.metadataFields();
  }

  /** Whether writing it takes milliseconds, which is too long for an event loop. */
  static boolean isCostly(Answer answer) {
    return answer.action() instanceof ShopperAction.Pix;
  }

  public byte[] json(Answer answer) {
    return JsonWriter.object(
        out -> {
          out.writeStringField("paymentId", answer.paymentId());
          out.writeStringField(
              "status",
              switch (answer.status()) {
                case APPROVED -> "approved";
                case DENIED -> "denied";
                case UNDEFINED -> "undefined";
              });
          out.writeStringField("authorizationId", answer.authorizationId());
          out.writeStringField("tid", answer.tid());
          out.writeStringField("nsu", answer.nsu());
          out.writeStringField("acquirer", answer.acquirer());
          out.writeStringField("code", answer.code());
          out.writeStringField("message", answer.message());
          out.writeNumberField("delayToAutoSettle", answer.delays().toAutoSettle());
          out.writeNumberField(
              "delayToAutoSettleAfterAntifraud", answer.delays().toAutoSettleAfterAntifraud());
          out.writeNumberField("delayToCancel", answer.delays().toCancel());
          writeAction(out, answer.action(), TestSuite.is(answer.merchant()));
          writeMetadata(out, answer);
        });
  }

  private static void writeAction(
      JsonGenerator out, @Nullable ShopperAction action, boolean testSuite) throws IOException {
    if (action instanceof ShopperAction.Redirect redirect) {
      out.writeStringField("paymentUrl", redirect.url());
      if (testSuite) {
        out.writeStringField("redirectUrl", redirect.url());
      }
    } else if (action instanceof ShopperAction.Invoice invoice) {
      writeInvoice(out, invoice);
      if (testSuite) {
        out.writeStringField("bankIssueInvoiceUrl", invoice.url());
      }
    } else if (action instanceof ShopperAction.PaymentApp app) {
      writeApp(out, app.appName(), app.payload());
    } else if (action instanceof ShopperAction.Pix pix) {
      // A code too long for a QR image can still be pasted.
      byte[] payload =
          QrImage.png(pix.code())
              .map(
                  png ->
                      JsonWriter.of(
                          "code",
                          pix.code(),
                          "qrCodeBase64Image",
                          Base64.getEncoder().encodeToString(png)))
              .orElseGet(() -> JsonWriter.of("code", pix.code()));
      writeApp(out, PIX_APP, new String(payload, UTF_8));
    }
  }

  private static void writeInvoice(JsonGenerator out, ShopperAction.Invoice invoice)
      throws IOException {
    out.writeStringField("paymentUrl", invoice.url());
    if (invoice.digitableLine() != null) {
      String digits = LINE_PUNCTUATION.matcher(invoice.digitableLine()).replaceAll("");
      Matcher line = INVOICE_LINE.matcher(digits);
      out.writeStringField("identificationNumber", digits);
      out.writeStringField(
          "identificationNumberFormatted",
          line.matches() ? line.replaceFirst("$1.$2 $3.$4 $5.$6 $7 $8") : invoice.digitableLine());
    }
    if (invoice.barCode() != null) {
      out.writeStringField("barCodeImageType", "i25");
      out.writeStringField("barCodeImageNumber", invoice.barCode());
    }
  }

  private static void writeApp(JsonGenerator out, String name, String payload) throws IOException {
    out.writeObjectFieldStart("paymentAppData");
    out.writeStringField("appName", name);
    out.writeStringField("payload", payload);
    out.writeEndObject();
  }

  private void writeMetadata(JsonGenerator out, Answer answer) throws IOException {
    if (metadataFields.isEmpty()) {
      return;
    }
    out.writeArrayFieldStart("connectorMetadata");
    for (String name : metadataFields) {
      out.writeStartObject();
      out.writeStringField("name", name);
      out.writeStringField(
          "value",
          switch (name) {
            case "reference" -> answer.reference();
            case "merchant" -> answer.merchant();
            default -> requireNonNullElse(answer.acquirer(), "");
          });
      out.writeEndObject();
    }
    out.writeEndArray();
  }
}
