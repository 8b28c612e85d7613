package io.cardlane.acquirer.pix;

import org.jspecify.annotations.Nullable;

/** A charge's id: our reference behind a prefix that makes up the 26 characters required. */
final class Txid {
  private static final String PREFIX = "CARDLANE00";

  private Txid() {}

  static String of(String reference) {
    return PREFIX + reference;
  }

  /** Null for a Pix that some other system asked for. */
  static @Nullable String reference(String txid) {
    return txid.startsWith(PREFIX) ? txid.substring(PREFIX.length()) : null;
  }
}
