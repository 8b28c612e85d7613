package io.cardlane.config;

import java.util.regex.Pattern;

/**
 * The secrets that a command uses. Elsewhere in the file an unset variable is no mistake, so that a
 * reviewer needs no production keys. A secret that was not read holds a random value.
 */
public enum Secrets {
  NONE,
  /** The store's key and password. */
  STORE("store"),
  /** What a call to an acquirer takes. */
  ACQUIRERS("acquirers", "merchants.*.credentials", "passthrough", "outboundProxy", "trust"),
  /** Where certificates are kept, and their passwords. */
  CERTIFICATES("server.tls", "admin.tls", "trust", "acquirers.*.clientCertificate"),
  ALL("");

  /** These decide where calls go, which every command must know. */
  private static final Pattern DESTINATIONS =
      Pattern.compile(
          "allowlist|store\\.path|acquirers\\..*\\.(adapter|environment|mapping|urls\\.[^.]+|options\\.[^.]+)|.*\\.routes\\[\\d+]\\.(acquirer|methods.*)");

  private final Pattern used;

  Secrets(String... sections) {
    used = Pattern.compile(sections.length == 0 ? "(?!)" : String.join("|", sections));
  }

  boolean needs(String path) {
    return used.matcher(path).lookingAt() || DESTINATIONS.matcher(path).matches();
  }
}
