package io.cardlane.model;

import org.jspecify.annotations.Nullable;

/**
 * A card as Secure Proxy presents it.
 *
 * @param expiryYear four digits
 * @param wallet present for a device card from Apple Pay or Google Pay
 */
public record Card(
    CardToken number,
    @Nullable CardToken holder,
    @Nullable CardToken securityCode,
    int expiryMonth,
    int expiryYear,
    @Nullable Wallet wallet) {
  public record Wallet(String origin, Secret cryptogram, @Nullable String eci) {}

  @Override
  public String toString() {
    return "[card]";
  }
}
