package io.cardlane.sandbox;

import io.cardlane.model.PaymentMethod;

/** A card as the shopper types it. Only Secure Proxy and the acquirer get to see it. */
public record TestCard(
    String brand, String number, String holder, String csc, String month, String year) {
  public static final TestCard MASTERCARD = of("Mastercard", "5448280000000007");
  public static final TestCard VISA = of("Visa", "4235647728025682");

  /** The simulated acquirer declines this one, as it does any number that it doesn't know. */
  public static final TestCard DECLINED = of("Visa", "4000000000000002");

  public static TestCard of(String brand, String number) {
    boolean fourDigits = new PaymentMethod(brand).name().equals("American Express");
    return new TestCard(brand, number, "MARIA SOUZA", fourDigits ? "1234" : "123", "01", "2035");
  }

  /** The first six and last four digits. */
  public static String mask(String number) {
    int hidden = number.length() - 10;
    return hidden < 1
        ? "*".repeat(number.length())
        : number.substring(0, 6) + "*".repeat(hidden) + number.substring(6 + hidden);
  }

  @Override
  public String toString() {
    return brand + " " + mask(number);
  }
}
