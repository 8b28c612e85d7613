package io.cardlane.serve.tls;

import io.cardlane.certs.CertificateFileException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.util.Base64;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.bc.BcPEMDecryptorProvider;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;
import org.springframework.boot.ssl.pem.PemContent;

/** Turns a PEM block into a key. */
final class PrivateKeys {
  private PrivateKeys() {}

  static PrivateKey read(Path file, PemBlock block, char[] password) {
    if (block.label().startsWith("OPENSSH")) {
      throw new CertificateFileException(
          file, "is an SSH key; TLS needs the key that the certificate was requested with");
    }
    try {
      return parse(block, password);
    } catch (IOException | PKCSException | RuntimeException unreadable) {
      throw block.text().contains("ENCRYPTED")
          ? locked(file, password)
          : new CertificateFileException(
              file, "the private key is damaged, or is not RSA, EC or EdDSA");
    }
  }

  static CertificateFileException locked(Path file, char[] password) {
    return new CertificateFileException(
        file, password.length == 0 ? "is encrypted; give its password" : "the password is wrong");
  }

  private static PrivateKey parse(PemBlock block, char[] password)
      throws IOException, PKCSException {
    try {
      return PemContent.of(block.text()).getPrivateKey(new String(password));
    } catch (IllegalStateException notForBoot) {
      String pkcs8 = Base64.getEncoder().encodeToString(OpenSsl.toPkcs8(block, password));
      return PemContent.of(new PemBlock("PRIVATE KEY", pkcs8).text()).getPrivateKey();
    }
  }

  /**
   * What Spring Boot cannot read: OpenSSL's traditional encryption, and the ciphers that the JDK
   * lacks. A class of its own, so that Bouncy Castle is loaded only for such a key.
   */
  private static final class OpenSsl {
    static byte[] toPkcs8(PemBlock block, char[] password) throws IOException, PKCSException {
      try (PEMParser parser = new PEMParser(new StringReader(block.text()))) {
        Object parsed = parser.readObject();
        if (parsed instanceof PEMKeyPair plain) {
          return plain.getPrivateKeyInfo().getEncoded();
        }
        if (parsed instanceof PEMEncryptedKeyPair traditional) {
          return traditional
              .decryptKeyPair(new BcPEMDecryptorProvider(password))
              .getPrivateKeyInfo()
              .getEncoded();
        }
        if (parsed instanceof PKCS8EncryptedPrivateKeyInfo encrypted) {
          // Never registered: TLS and the ledger's encryption stay with the JDK's own providers.
          var ciphers =
              new JcePKCSPBEInputDecryptorProviderBuilder().setProvider(new BouncyCastleProvider());
          return encrypted.decryptPrivateKeyInfo(ciphers.build(password)).getEncoded();
        }
        throw new IOException("not a private key");
      }
    }
  }
}
