package io.cardlane.model;

import java.text.Normalizer;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A VTEX payment method. Every known spelling reads as VTEX's own; other names are kept. */
public record PaymentMethod(String name) {
  public enum Kind {
    CREDIT,
    DEBIT,
    WALLET,
    PIX,
    INVOICE,
    OTHER
  }

  private record Known(String name, Kind kind) {}

  private static final Pattern NOISE = Pattern.compile("[\\p{M}\\s_-]");
  private static final Map<String, Known> KNOWN = new HashMap<>();

  static {
    know(
        Kind.CREDIT,
        "Visa",
        "Mastercard",
        "American Express",
        "Discover",
        "JCB",
        "Diners",
        "Elo",
        "Hipercard",
        "Hiper",
        "Aura",
        "Banricompras",
        "Credz",
        "Cabal",
        "Patagonia 365",
        "Cartes Bancaires (CB)",
        "Cobranded",
        "Privatelabels");
    know(Kind.DEBIT, "VirtualDebitElo", "Visa Electron", "Maestro", "Mastercard Debit");
    know(Kind.WALLET, "Apple Pay", "Google Pay");
    know(Kind.PIX, "Pix");
    know(Kind.INVOICE, "BankInvoice");
    know(Kind.OTHER, "Cash", "Promissories");
    KNOWN.put("amex", new Known("American Express", Kind.CREDIT));
    KNOWN.put("benricompras", new Known("Banricompras", Kind.CREDIT));
    KNOWN.put("boletobancario", new Known("BankInvoice", Kind.INVOICE));
    KNOWN.put("boleto", new Known("BankInvoice", Kind.INVOICE));
  }

  public static final PaymentMethod PIX = new PaymentMethod("Pix");
  public static final PaymentMethod INVOICE = new PaymentMethod("BankInvoice");

  public PaymentMethod {
    Known known = KNOWN.containsKey(name) ? KNOWN.get(name) : KNOWN.get(fold(name));
    name = known == null ? name.strip() : known.name();
  }

  public static List<PaymentMethod> listOf(String... names) {
    return Stream.of(names).map(PaymentMethod::new).toList();
  }

  public Kind kind() {
    Known known = KNOWN.get(name);
    return known == null ? Kind.OTHER : known.kind();
  }

  /** Whether a payment by this method comes with card tokens. */
  public boolean isCard() {
    Kind kind = kind();
    return kind == Kind.CREDIT || kind == Kind.DEBIT || kind == Kind.WALLET;
  }

  @Override
  public String toString() {
    return name;
  }

  private static void know(Kind kind, String... names) {
    for (String name : names) {
      KNOWN.put(name, new Known(name, kind));
      KNOWN.put(fold(name), new Known(name, kind));
    }
  }

  private static String fold(String name) {
    return NOISE
        .matcher(Normalizer.normalize(name, Normalizer.Form.NFD))
        .replaceAll("")
        .toLowerCase(Locale.ROOT);
  }
}
