package io.cardlane.certs;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.IPAddress;

/** A certificate authority for local TLS. Its P-256 keys are made in memory. */
public final class DevAuthority {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final X500Name NAME = name("Cardlane development authority");

  private final Instant from;
  private final Instant until;
  private final KeyPair keys = newKeys();
  private final X509Certificate certificate;

  /** An authority whose certificates, its own included, last this long from now. */
  public DevAuthority(Clock clock, Duration validity) {
    // Backdated, for peers whose clocks run behind.
    this.from = clock.instant().minus(Duration.ofHours(1));
    this.until = clock.instant().plus(validity);
    this.certificate =
        sign(
            NAME,
            keys.getPublic(),
            builder ->
                builder
                    .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
                    .addExtension(
                        Extension.keyUsage,
                        true,
                        new KeyUsage(KeyUsage.keyCertSign | KeyUsage.cRLSign)));
  }

  /** An authority that lasts 90 days. */
  public static DevAuthority create() {
    return new DevAuthority(Clock.systemUTC(), Duration.ofDays(90));
  }

  public X509Certificate certificate() {
    return certificate;
  }

  /** Writes the authority's certificate as PEM, for a {@code trust} setting. */
  public void writeCertificate(Path file) throws IOException {
    Pem.writeCertificates(file, List.of(certificate));
  }

  /** A server certificate for these DNS names and IP addresses. */
  public Identity server(String... hosts) {
    GeneralName[] names =
        Stream.of(hosts)
            .map(
                host ->
                    new GeneralName(
                        IPAddress.isValid(host) ? GeneralName.iPAddress : GeneralName.dNSName,
                        host))
            .toArray(GeneralName[]::new);
    return issue(
        "Cardlane development server",
        KeyPurposeId.id_kp_serverAuth,
        builder ->
            builder.addExtension(Extension.subjectAlternativeName, false, new GeneralNames(names)));
  }

  /** A client certificate, for mutual TLS. */
  public Identity client(String commonName) {
    return issue(commonName, KeyPurposeId.id_kp_clientAuth, builder -> {});
  }

  private interface Extensions {
    void addTo(X509v3CertificateBuilder builder) throws IOException;
  }

  private Identity issue(String commonName, KeyPurposeId purpose, Extensions more) {
    KeyPair subject = newKeys();
    X509Certificate issued =
        sign(
            name(commonName),
            subject.getPublic(),
            builder ->
                more.addTo(
                    builder
                        .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
                        .addExtension(
                            Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
                        .addExtension(
                            Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purpose))));
    return new Identity(subject.getPrivate(), List.of(issued));
  }

  private X509Certificate sign(X500Name subject, PublicKey subjectKey, Extensions extensions) {
    try {
      JcaX509ExtensionUtils identifiers = new JcaX509ExtensionUtils();
      X509v3CertificateBuilder builder =
          new JcaX509v3CertificateBuilder(
                  NAME,
                  new BigInteger(120, RANDOM),
                  Date.from(from),
                  Date.from(until),
                  subject,
                  subjectKey)
              .addExtension(
                  Extension.subjectKeyIdentifier,
                  false,
                  identifiers.createSubjectKeyIdentifier(subjectKey))
              .addExtension(
                  Extension.authorityKeyIdentifier,
                  false,
                  identifiers.createAuthorityKeyIdentifier(keys.getPublic()));
      extensions.addTo(builder);
      PrivateKey signingKey = keys.getPrivate();
      return new JcaX509CertificateConverter()
          .getCertificate(
              builder.build(new JcaContentSignerBuilder("SHA256withECDSA").build(signingKey)));
    } catch (IOException | GeneralSecurityException | OperatorCreationException broken) {
      throw new IllegalStateException("This JDK cannot sign a certificate", broken);
    }
  }

  private static X500Name name(String commonName) {
    return new X500NameBuilder().addRDN(BCStyle.CN, commonName).build();
  }

  private static KeyPair newKeys() {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
      generator.initialize(new ECGenParameterSpec("secp256r1"));
      return generator.generateKeyPair();
    } catch (GeneralSecurityException broken) {
      throw new IllegalStateException("This JDK cannot make a P-256 key", broken);
    }
  }
}
