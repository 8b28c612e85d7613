package io.cardlane.tools.demo;

import io.cardlane.sandbox.Books;
import java.math.BigDecimal;
import java.util.StringJoiner;

/** Amounts as the demo prints them. */
final class Reais {
  private Reais() {}

  static String of(long centavos) {
    return "R$ " + BigDecimal.valueOf(centavos, 2).toPlainString();
  }

  static String summary(Books books) {
    StringJoiner parts = new StringJoiner(", ").setEmptyValue("nothing held or charged");
    if (books.held() > 0) {
      parts.add(of(books.held()) + " held");
    }
    if (books.captured() > 0) {
      parts.add(of(books.captured()) + " received");
    }
    if (books.refunded() > 0) {
      parts.add(of(books.refunded()) + " refunded");
    }
    return parts.toString();
  }
}
