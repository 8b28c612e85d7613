package io.cardlane.certs;

import java.io.IOException;
import java.io.StringReader;
import java.security.Provider;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.bc.BcPEMDecryptorProvider;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;

/** The key formats that the JDK cannot read: PKCS#1, SEC1 and encrypted PEM. */
final class OpenSslKeys {
  private OpenSslKeys() {}

  static byte[] toPkcs8(String pem, char[] password) throws IOException {
    try (PEMParser parser = new PEMParser(new StringReader(pem))) {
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
        Provider provider = new BouncyCastleProvider();
        return encrypted
            .decryptPrivateKeyInfo(
                new JcePKCSPBEInputDecryptorProviderBuilder().setProvider(provider).build(password))
            .getEncoded();
      }
      throw new IOException("not a private key");
    } catch (PKCSException undecipherable) {
      throw new IOException(undecipherable);
    }
  }
}
