package io.cardlane.model;

import org.jspecify.annotations.Nullable;

/** What the shopper must do to finish a pending payment. */
public sealed interface ShopperAction {
  record Redirect(String url) implements ShopperAction {}

  record PaymentApp(String appName, String payload) implements ShopperAction {}

  /**
   * @param code the copy-and-paste text, which is also what the QR image encodes
   */
  record Pix(String code) implements ShopperAction {}

  record Invoice(String url, @Nullable String digitableLine, @Nullable String barCode)
      implements ShopperAction {}
}
