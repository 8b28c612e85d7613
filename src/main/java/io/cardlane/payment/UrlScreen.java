package io.cardlane.payment;

import static java.util.Objects.requireNonNull;

import io.cardlane.model.Lane;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.CreateRule;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.Order;
import io.cardlane.payment.rules.RefusedException;

/** Holds a Create's URLs against the allowlist before anything is stored. */
record UrlScreen(PaymentParts parts) {
  static final String PROXY_REFUSED = "proxy-not-allowed";

  CreateRule.Screening screen(Merchant merchant, Order order) {
    RefusedException defect = order.defect();
    if (defect == null && order.card() != null && order.proxy() != null) {
      defect =
          parts
              .egress()
              .objection(Lane.PROXY, order.proxy().url())
              .map(
                  why ->
                      new RefusedException(PROXY_REFUSED, "secureProxyUrl is not allowed: " + why))
              .orElse(null);
    }
    Secret callback = order.callbackUrl();
    if (callback == null) {
      return new CreateRule.Screening(defect, null, null);
    }
    // Callbacks carry the PSP's own VTEX keys, which one store must not aim at another's payment.
    if (parts.callbacksAreSigned().test(merchant.id()) && !pathHolds(callback, order.paymentId())) {
      return new CreateRule.Screening(
          defect, null, "the callbackUrl's path does not hold the paymentId");
    }
    return new CreateRule.Screening(
        defect,
        callback,
        parts
            .egress()
            .objection(Lane.CALLBACK, callback)
            .map(why -> "the callbackUrl is not allowed: " + why)
            .orElse(null));
  }

  /** Audits a Create that was refused for its proxy URL. */
  void recordIfProxyRefused(Merchant merchant, Order order, RefusedException refused) {
    if (refused.code().equals(PROXY_REFUSED)) {
      parts
          .egress()
          .recordRefusal(
              merchant.id(), order.paymentId(), Lane.PROXY, requireNonNull(order.proxy()).url());
    }
  }

  private static boolean pathHolds(Secret url, String paymentId) {
    String text = url.reveal();
    int query = text.indexOf('?');
    int path = text.indexOf('/', text.indexOf("://") + 3);
    if (path < 0 || text.indexOf('#') >= 0 || (query >= 0 && query < path)) {
      return false;
    }
    String segments = text.substring(path, query < 0 ? text.length() : query) + "/";
    // Where the path names a payment it must be this one, or a paymentId of "api" would fit any.
    return segments.contains(
        (segments.contains("/payments/") ? "/payments/" : "/") + paymentId + "/");
  }
}
