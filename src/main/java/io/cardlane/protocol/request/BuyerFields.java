package io.cardlane.protocol.request;

import com.google.common.base.CharMatcher;
import io.cardlane.model.Buyer;
import io.cardlane.model.Buyer.Address;
import java.io.IOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The buyer in a Create's {@code miniCart}. Nothing in it can fail a payment. */
final class BuyerFields {
  private static final int MAX_LENGTH = 256;
  private static final int CNPJ_LENGTH = 14;
  private static final CharMatcher PUNCTUATION = CharMatcher.anyOf(".-/ ");
  private static final Address NO_ADDRESS = Buyer.UNKNOWN.address();
  private static final Map<String, String> ALPHA_2 =
      Stream.of(Locale.getISOCountries())
          .collect(
              Collectors.toUnmodifiableMap(
                  code -> new Locale.Builder().setRegion(code).build().getISO3Country(),
                  code -> code));

  private String id = "";
  private String documentType = "";
  private String companyName = "";
  private String firstName = "";
  private String lastName = "";
  private String document = "";
  private String corporateDocument = "";
  private boolean corporate;
  private String email = "";
  private String phone = "";
  private String ipAddress = "";
  private Address billing = NO_ADDRESS;
  private Address shipping = NO_ADDRESS;

  void readIpAddress(JsonReader json) throws IOException {
    ipAddress = json.prose(MAX_LENGTH);
  }

  /** Reads a field of {@code miniCart}, if it is the buyer or an address. */
  void offerOfCart(String field, JsonReader json) throws IOException {
    if (json.atObject()) {
      switch (field) {
        case "buyer" -> readPerson(json);
        case "billingAddress" -> billing = readAddress(json);
        case "shippingAddress" -> shipping = readAddress(json);
        default -> {}
      }
    }
  }

  String id() {
    return id;
  }

  /** VTEX states the type of a person's document alone. A company's is told by its length. */
  String documentType() {
    if (isCompany()) {
      return PUNCTUATION.removeFrom(corporateDocument).length() == CNPJ_LENGTH ? "CNPJ" : "";
    }
    return documentType.toUpperCase(Locale.ROOT);
  }

  String companyName() {
    return isCompany() ? companyName : "";
  }

  Address shippingAddress() {
    return shipping;
  }

  Buyer toBuyer() {
    Address address = isUsable(billing) || shipping.equals(NO_ADDRESS) ? billing : shipping;
    return new Buyer(
        firstName,
        lastName,
        PUNCTUATION.removeFrom(isCompany() ? corporateDocument : document),
        email,
        phone,
        ipAddress,
        address);
  }

  private boolean isCompany() {
    return !corporateDocument.isEmpty() && (corporate || document.isEmpty());
  }

  private static boolean isUsable(Address address) {
    return !address.street().isEmpty() && !address.country().isEmpty();
  }

  private void readPerson(JsonReader json) throws IOException {
    for (String field = json.firstField(); field != null; field = json.nextField()) {
      switch (field) {
        case "id" -> id = json.prose(MAX_LENGTH);
        case "documentType" -> documentType = json.prose(MAX_LENGTH);
        case "corporateName" -> companyName = json.prose(MAX_LENGTH);
        case "firstName" -> firstName = json.prose(MAX_LENGTH);
        case "lastName" -> lastName = json.prose(MAX_LENGTH);
        case "document" -> document = json.prose(MAX_LENGTH);
        case "corporateDocument" -> corporateDocument = json.prose(MAX_LENGTH);
        case "isCorporate" -> corporate = Boolean.parseBoolean(json.text());
        case "email" -> email = json.prose(MAX_LENGTH);
        case "phone" -> phone = json.prose(MAX_LENGTH);
        default -> {}
      }
    }
  }

  private static Address readAddress(JsonReader json) throws IOException {
    Map<String, String> parts = new HashMap<>();
    for (String field = json.firstField(); field != null; field = json.nextField()) {
      switch (field) {
        case "street",
            "number",
            "complement",
            "neighborhood",
            "city",
            "state",
            "postalCode",
            "country" ->
            parts.put(field, json.prose(MAX_LENGTH));
        default -> {}
      }
    }
    String country = parts.getOrDefault("country", "").toUpperCase(Locale.ROOT);
    return new Address(
        parts.getOrDefault("street", ""),
        parts.getOrDefault("number", ""),
        parts.getOrDefault("complement", ""),
        parts.getOrDefault("neighborhood", ""),
        parts.getOrDefault("city", ""),
        parts.getOrDefault("state", ""),
        parts.getOrDefault("postalCode", ""),
        country.length() == 2 ? country : ALPHA_2.getOrDefault(country, ""));
  }
}
