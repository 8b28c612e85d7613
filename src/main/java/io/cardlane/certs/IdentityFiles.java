package io.cardlane.certs;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Secret;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where an identity is kept.
 *
 * @param certificate a PEM chain, or a PKCS#12 store
 * @param key null when the certificate's file holds the key too
 * @param password of an encrypted key or a PKCS#12 store
 */
public record IdentityFiles(Path certificate, @Nullable Path key, @Nullable Secret password) {
  /**
   * @throws CertificateFileException if a file is unreadable, or the key fits no certificate
   */
  public Identity load() {
    CertificateFile certificates = CertificateFile.read(certificate, password);
    List<X509Certificate> chain = new ArrayList<>(certificates.certificates());
    Path keyFile = requireNonNullElse(key, certificate);
    PrivateKey privateKey =
        (key == null ? certificates : CertificateFile.read(key, password)).key();
    // Bundles come in either order, and TLS wants the key's own certificate first.
    X509Certificate own =
        chain.stream()
            .filter(candidate -> Identity.belongTogether(privateKey, candidate))
            .findFirst()
            .orElseThrow(
                () ->
                    new CertificateFileException(
                        keyFile,
                        "this key does not belong to any certificate in "
                            + certificate
                            + "; use the key that the certificate was requested with"));
    chain.remove(own);
    chain.add(0, own);
    return new Identity(privateKey, List.copyOf(chain));
  }
}
