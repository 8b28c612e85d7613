package io.cardlane.chaos;

import java.util.Locale;

/** VTEX's processing modes. The run has one merchant in each, named after it. */
enum Mode {
  TOTAL,
  HOLD,
  PARTIAL;

  String merchant() {
    return name().toLowerCase(Locale.ROOT);
  }

  String pixKey() {
    return merchant() + "@livraria.example";
  }

  static Mode ofPixKey(String key) {
    return valueOf(key.substring(0, key.indexOf('@')).toUpperCase(Locale.ROOT));
  }
}
