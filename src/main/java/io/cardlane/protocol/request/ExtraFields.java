package io.cardlane.protocol.request;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Extras;
import io.cardlane.model.OrderDetails;
import io.cardlane.model.Recipient;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The {@code merchantSettings} and {@code recipients} that any payment request may carry. */
final class ExtraFields {
  private static final int MAX_ITEMS = 1000;
  private static final int MAX_LENGTH = 256;

  private final Map<String, String> settings = new HashMap<>();
  private List<Recipient> recipients = List.of();

  /** Reads the field if it is one of the two. */
  void offer(String field, JsonReader json) throws IOException {
    if (field.equals("merchantSettings")) {
      json.list(MAX_ITEMS, ExtraFields::setting).forEach(settings::putAll);
    } else if (field.equals("recipients")) {
      recipients = json.list(MAX_ITEMS, ExtraFields::recipient);
    }
  }

  Extras toExtras(OrderDetails order) {
    return new Extras(settings, recipients, order);
  }

  private static Map<String, String> setting(JsonReader json) throws IOException {
    String name = null;
    String value = null;
    for (String field = json.firstField(); field != null; field = json.nextField()) {
      switch (field) {
        case "name" -> name = json.text();
        case "value" -> value = json.verbatim();
        default -> {}
      }
    }
    return name == null || value == null ? Map.of() : Map.of(name, value);
  }

  private static Recipient recipient(JsonReader json) throws IOException {
    Map<String, String> texts = new HashMap<>();
    BigDecimal amount = null;
    BigDecimal commission = BigDecimal.ZERO;
    boolean paysFee = false;
    boolean liable = false;
    for (String field = json.firstField(); field != null; field = json.nextField()) {
      switch (field) {
        case "id", "name", "documentType", "document", "role" ->
            texts.put(field, json.prose(MAX_LENGTH));
        case "amount" -> amount = json.decimal();
        case "commissionAmount", "comissionAmount", "comission" ->
            commission = requireNonNullElse(json.decimal(), commission);
        case "chargeProcessingFee" -> paysFee = json.flag();
        case "chargebackLiable" -> liable = json.flag();
        default -> {}
      }
    }
    return new Recipient(
        texts.getOrDefault("id", ""),
        texts.getOrDefault("name", ""),
        texts.getOrDefault("documentType", "").toUpperCase(Locale.ROOT),
        texts.getOrDefault("document", ""),
        texts.getOrDefault("role", "").toLowerCase(Locale.ROOT),
        JsonReader.required("recipients[].amount", amount),
        commission,
        paysFee,
        liable);
  }
}
