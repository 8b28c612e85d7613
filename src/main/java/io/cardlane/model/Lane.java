package io.cardlane.model;

import java.util.Locale;

/** The four kinds of outbound call. Every allowlist entry permits exactly one. */
public enum Lane {
  /** The Secure Proxy and tokens URLs that a request names. */
  PROXY,
  /** The acquirer URL that Secure Proxy is told to forward to. */
  SECURE,
  /** Calls to an acquirer with no card data. */
  DIRECT,
  /** Gateway URLs that a request names. */
  CALLBACK;

  /** The name in files, logs and metrics. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
