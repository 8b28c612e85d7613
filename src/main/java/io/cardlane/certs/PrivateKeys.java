package io.cardlane.certs;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.List;

/** Turns a PEM block into a key. Plain PKCS#8 needs only the JDK, which keeps start-up short. */
final class PrivateKeys {
  private static final List<String> ALGORITHMS = List.of("RSA", "EC", "EdDSA");

  private PrivateKeys() {}

  static PrivateKey read(Path file, Pem.Block block, char[] password) {
    if (block.label().startsWith("OPENSSH")) {
      throw new CertificateFileException(
          file, "is an SSH key; TLS needs the key that the certificate was requested with");
    }
    boolean encrypted = block.label().startsWith("ENCRYPTED") || block.body().contains("ENCRYPTED");
    try {
      return fromPkcs8(
          block.label().equals("PRIVATE KEY")
              ? block.der()
              : OpenSslKeys.toPkcs8(block.text(), password));
    } catch (IOException | GeneralSecurityException | RuntimeException unreadable) {
      throw encrypted
          ? locked(file, password)
          : new CertificateFileException(
              file, "the private key is damaged, or is not RSA, EC or EdDSA");
    }
  }

  static CertificateFileException locked(Path file, char[] password) {
    return new CertificateFileException(
        file, password.length == 0 ? "is encrypted; give its password" : "the password is wrong");
  }

  private static PrivateKey fromPkcs8(byte[] der) throws GeneralSecurityException {
    GeneralSecurityException failure = new GeneralSecurityException("not a known kind of key");
    for (String algorithm : ALGORITHMS) {
      try {
        return KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(der));
      } catch (GeneralSecurityException otherKind) {
        failure.addSuppressed(otherKind);
      }
    }
    throw failure;
  }
}
