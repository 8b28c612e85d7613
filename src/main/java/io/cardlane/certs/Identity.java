package io.cardlane.certs;

import java.io.IOException;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.X509ExtendedKeyManager;

/** A private key with its certificate first in the chain. */
public record Identity(PrivateKey key, List<X509Certificate> chain) {
  public X509Certificate certificate() {
    return chain.get(0);
  }

  /** For Netty's {@code SslContextBuilder} or the JDK's {@code SSLContext}. */
  public X509ExtendedKeyManager keyManager() {
    return new IdentityKeyManager(this);
  }

  /** Writes both parts as PEM; only the owner can read the key. */
  public void write(Path certificateFile, Path keyFile) throws IOException {
    Pem.writeKey(keyFile, key);
    Pem.writeCertificates(certificateFile, chain);
  }

  @Override
  public String toString() {
    return "[identity " + certificate().getSubjectX500Principal() + "]";
  }
}
