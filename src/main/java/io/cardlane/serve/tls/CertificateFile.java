package io.cardlane.serve.tls;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.certs.CertificateFileException;
import io.cardlane.certs.Identity;
import io.cardlane.certs.IdentityFiles;
import io.cardlane.model.Secret;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.UnrecoverableKeyException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.ssl.pem.PemContent;

/**
 * The certificates and key in one file: PEM, DER or PKCS#12, told by content and not by name. Every
 * failure is a {@link CertificateFileException}.
 */
public final class CertificateFile {
  private static final int MAX_BYTES = 4 << 20;

  private final Path path;
  private final List<X509Certificate> certificates;
  private final @Nullable Supplier<PrivateKey> key;

  private CertificateFile(
      Path path, List<X509Certificate> certificates, @Nullable Supplier<PrivateKey> key) {
    this.path = path;
    this.certificates = List.copyOf(certificates);
    this.key = key;
  }

  public static CertificateFile read(Path path, @Nullable Secret password) {
    byte[] bytes = bytes(path);
    char[] secret = password == null ? new char[0] : password.reveal().toCharArray();
    List<PemBlock> blocks = PemBlock.in(path, bytes);
    if (!blocks.isEmpty()) {
      return fromPem(path, blocks, secret);
    }
    try {
      return new CertificateFile(path, List.of(parse(bytes)), null);
    } catch (CertificateException notDer) {
      return fromPkcs12(path, bytes, secret);
    }
  }

  /**
   * @throws CertificateFileException if a file is unreadable, or the key fits no certificate
   */
  public static Identity identity(IdentityFiles files) {
    Path certificate = files.certificate();
    Path key = files.key();
    CertificateFile certificates = read(certificate, files.password());
    List<X509Certificate> chain = new ArrayList<>(certificates.certificates());
    Path keyFile = requireNonNullElse(key, certificate);
    PrivateKey privateKey = (key == null ? certificates : read(key, files.password())).key();
    // Bundles come in either order, and TLS wants the key's own certificate first.
    X509Certificate own =
        chain.stream()
            .filter(candidate -> belongTogether(privateKey, candidate))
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

  /** The certificates in all these files. */
  public static List<X509Certificate> authorities(List<Path> files) {
    return files.stream().flatMap(file -> read(file, null).certificates().stream()).toList();
  }

  /** At least one, in the file's order. */
  public List<X509Certificate> certificates() {
    if (certificates.isEmpty()) {
      throw new CertificateFileException(
          path,
          "holds no certificate"
              + (hasKey()
                  ? ", only a key; are the two files swapped?"
                  : "; expected a BEGIN CERTIFICATE block"));
    }
    return certificates;
  }

  public boolean hasKey() {
    return key != null;
  }

  public PrivateKey key() {
    if (key == null) {
      throw new CertificateFileException(
          path, "holds no private key; name the key's file with `key`");
    }
    return key.get();
  }

  private static CertificateFile fromPem(Path path, List<PemBlock> blocks, char[] password) {
    List<X509Certificate> certificates = new ArrayList<>();
    Supplier<PrivateKey> key = null;
    for (PemBlock block : blocks) {
      if (block.label().endsWith("PRIVATE KEY")) {
        key = () -> PrivateKeys.read(path, block, password);
      } else if (block.label().endsWith("CERTIFICATE")) {
        try {
          certificates.addAll(PemContent.of(block.text()).getCertificates());
        } catch (IllegalStateException | IllegalArgumentException damaged) {
          throw new CertificateFileException(
              path,
              "certificate " + (certificates.size() + 1) + " is damaged; copy the file again");
        }
      }
    }
    return new CertificateFile(path, certificates, key);
  }

  private static CertificateFile fromPkcs12(Path path, byte[] bytes, char[] password) {
    try {
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(new ByteArrayInputStream(bytes), password);
      List<X509Certificate> trusted = new ArrayList<>();
      for (String alias : Collections.list(store.aliases())) {
        if (store.getKey(alias, password) instanceof PrivateKey key) {
          Certificate[] chain =
              requireNonNullElse(store.getCertificateChain(alias), new Certificate[0]);
          return new CertificateFile(
              path, Stream.of(chain).map(X509Certificate.class::cast).toList(), () -> key);
        }
        if (store.getCertificate(alias) instanceof X509Certificate certificate) {
          trusted.add(certificate);
        }
      }
      return new CertificateFile(path, trusted, null);
    } catch (IOException | GeneralSecurityException unreadable) {
      if (unreadable instanceof UnrecoverableKeyException
          || unreadable.getCause() instanceof UnrecoverableKeyException) {
        throw StandardCharsets.US_ASCII.newEncoder().canEncode(CharBuffer.wrap(password))
            ? PrivateKeys.locked(path, password)
            : new CertificateFileException(
                path, "Java opens PKCS#12 only with an ASCII password; export it again with one");
      }
      throw new CertificateFileException(
          path, "is not PEM, a DER certificate or PKCS#12; PEM text starts with -----BEGIN");
    }
  }

  /** Signs and verifies, which works alike for every kind of key. */
  private static boolean belongTogether(PrivateKey key, X509Certificate certificate) {
    String algorithm =
        switch (key.getAlgorithm()) {
          case "RSA" -> "SHA256withRSA";
          case "EC" -> "SHA256withECDSA";
          default -> key.getAlgorithm();
        };
    try {
      Signature signature = Signature.getInstance(algorithm);
      signature.initSign(key);
      signature.update((byte) 1);
      byte[] signed = signature.sign();
      signature.initVerify(certificate.getPublicKey());
      signature.update((byte) 1);
      return signature.verify(signed);
    } catch (GeneralSecurityException otherKind) {
      return false;
    }
  }

  private static X509Certificate parse(byte[] der) throws CertificateException {
    return (X509Certificate)
        CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
  }

  private static byte[] bytes(Path path) {
    try (InputStream in = Files.newInputStream(path)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length == 0 || bytes.length > MAX_BYTES) {
        throw new CertificateFileException(
            path,
            bytes.length == 0 ? "is empty" : "is over 4 MiB, too large for a certificate file");
      }
      return bytes;
    } catch (NoSuchFileException missing) {
      throw new CertificateFileException(path, "no such file");
    } catch (AccessDeniedException denied) {
      throw new CertificateFileException(path, "this user may not read it");
    } catch (IOException unreadable) {
      throw new CertificateFileException(path, "cannot be read: " + unreadable.getMessage());
    }
  }
}
