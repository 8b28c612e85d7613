package io.cardlane.certs;

import java.nio.file.Path;

/**
 * A certificate file and what it is for.
 *
 * @param name the setting that names it, such as {@code server.tls}
 * @param needsKey false for authorities, and for a file that is only being looked at
 */
public record CertificateUse(String name, IdentityFiles files, boolean needsKey) {
  public static CertificateUse identity(String name, IdentityFiles files) {
    return new CertificateUse(name, files, true);
  }

  public static CertificateUse trust(Path file) {
    return new CertificateUse("trust", new IdentityFiles(file, null, null), false);
  }
}
