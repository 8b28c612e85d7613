package io.cardlane.protocol;

import com.fasterxml.jackson.core.JsonGenerator;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.model.PaymentMethod;
import io.cardlane.payment.rules.Route;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** What the connector offers VTEX: the routes' methods, and nothing that an adapter cannot do. */
final class Manifest {
  private final Map<PaymentMethod, Set<Acquirer>> methods = new LinkedHashMap<>();
  private final ManifestSettings settings;

  Manifest(List<Route> routes, ManifestSettings settings) {
    this.settings = settings;
    for (Route route : routes) {
      for (PaymentMethod method : route.methods()) {
        methods.computeIfAbsent(method, unused -> new HashSet<>()).add(route.account().acquirer());
      }
    }
  }

  byte[] json() {
    return JsonWriter.object(
        out -> {
          out.writeArrayFieldStart("paymentMethods");
          for (Map.Entry<PaymentMethod, Set<Acquirer>> method : methods.entrySet()) {
            out.writeStartObject();
            out.writeStringField("name", method.getKey().name());
            out.writeStringField("allowsSplit", split(method.getKey(), method.getValue()));
            out.writeEndObject();
          }
          out.writeEndArray();
          writeCustomFields(out);
          ManifestSettings.AutoSettleDelay delay = settings.autoSettleDelay();
          if (delay != null) {
            out.writeObjectFieldStart("autoSettleDelay");
            out.writeStringField("minimum", Integer.toString(delay.minimum()));
            out.writeStringField("maximum", Integer.toString(delay.maximum()));
            out.writeEndObject();
          }
          if (!settings.metadataFields().isEmpty()) {
            writeTexts(out, "metadataFields", settings.metadataFields());
          }
        });
  }

  /** The older list of names alone. */
  byte[] paymentMethodsJson() {
    return JsonWriter.object(
        out ->
            writeTexts(
                out,
                "paymentMethods",
                methods.keySet().stream().map(PaymentMethod::name).toList()));
  }

  // There is one manifest for all stores, so every acquirer that may get the method must agree.
  private static String split(PaymentMethod method, Set<Acquirer> acquirers) {
    if (method.equals(PaymentMethod.PIX)) {
      return "disabled";
    }
    boolean hasCapture = !method.equals(PaymentMethod.INVOICE);
    if (hasCapture && acquirers.stream().allMatch(each -> each.has(Trait.SPLIT_ON_CAPTURE))) {
      return "onCapture";
    }
    return acquirers.stream().allMatch(each -> each.has(Trait.SPLIT_ON_AUTHORIZE))
        ? "onAuthorize"
        : "disabled";
  }

  private void writeCustomFields(JsonGenerator out) throws IOException {
    if (settings.customFields().isEmpty()) {
      return;
    }
    out.writeArrayFieldStart("customFields");
    for (ManifestSettings.CustomField field : settings.customFields()) {
      out.writeStartObject();
      out.writeStringField("name", field.name());
      out.writeStringField("type", field.type().name().toLowerCase(Locale.ROOT));
      if (!field.options().isEmpty()) {
        out.writeArrayFieldStart("options");
        for (ManifestSettings.Option option : field.options()) {
          out.writeStartObject();
          out.writeStringField("text", option.text());
          out.writeStringField("value", option.value());
          out.writeEndObject();
        }
        out.writeEndArray();
      }
      out.writeEndObject();
    }
    out.writeEndArray();
  }

  private static void writeTexts(JsonGenerator out, String name, List<String> texts)
      throws IOException {
    out.writeFieldName(name);
    out.writeArray(texts.toArray(String[]::new), 0, texts.size());
  }
}
