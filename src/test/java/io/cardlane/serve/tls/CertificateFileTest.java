package io.cardlane.serve.tls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.certs.CertificateFacts;
import io.cardlane.certs.CertificateFileException;
import io.cardlane.certs.CertificateUse;
import io.cardlane.certs.DevAuthority;
import io.cardlane.certs.Identity;
import io.cardlane.certs.IdentityFiles;
import io.cardlane.model.Secret;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Security;
import java.security.cert.Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PKCS8Generator;
import org.bouncycastle.openssl.jcajce.JcaMiscPEMGenerator;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.openssl.jcajce.JceOpenSSLPKCS8EncryptorBuilder;
import org.bouncycastle.openssl.jcajce.JcePEMEncryptorBuilder;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.io.pem.PemObjectGenerator;
import org.bouncycastle.util.io.pem.PemWriter;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CertificateFileTest {
  private static final DevAuthority AUTHORITY = DevAuthority.create();
  private static final BouncyCastleProvider BOUNCY_CASTLE = new BouncyCastleProvider();
  private static final Secret PASSWORD = new Secret("correct horse");

  @TempDir Path folder;
  private Path certificate;
  private Path key;
  private final Identity identity = AUTHORITY.server("localhost");

  @BeforeEach
  void writeAnIdentity() throws IOException {
    certificate = folder.resolve("server.pem");
    key = folder.resolve("server.key");
    identity.write(certificate, key);
  }

  @ParameterizedTest
  @CsvSource({
    "RSA, 1024, SHA256withRSA, RSA PRIVATE KEY",
    "EC, 256, SHA256withECDSA, EC PRIVATE KEY"
  })
  void keysAreReadInEveryPemForm(String algorithm, int bits, String signature, String label)
      throws Exception {
    Identity own = selfSigned(algorithm, bits, signature);
    own.write(certificate, key);
    PrivateKey secret = own.key();
    char[] password = PASSWORD.reveal().toCharArray();
    String traditional = pem(new JcaMiscPEMGenerator(secret));
    assertThat(traditional).contains(label);

    for (String plain : List.of(Files.readString(key), traditional)) {
      Files.writeString(key, plain);
      assertThat(load(null).certificate()).isEqualTo(own.certificate());
    }
    for (String encrypted :
        List.of(
            pem(
                new JcaMiscPEMGenerator(
                    secret,
                    new JcePEMEncryptorBuilder("AES-256-CBC")
                        .setProvider(BOUNCY_CASTLE)
                        .build(password))),
            pem(
                new JcaPKCS8Generator(
                    secret,
                    new JceOpenSSLPKCS8EncryptorBuilder(PKCS8Generator.AES_256_CBC)
                        .setProvider(BOUNCY_CASTLE)
                        .setPassword(password)
                        .build())))) {
      Files.writeString(key, encrypted.replace("\n", "\r\n"));
      assertThat(load(PASSWORD).certificate()).isEqualTo(own.certificate());
      assertThatThrownBy(() -> load(null)).hasMessageContaining("give its password");
      assertThatThrownBy(() -> load(new Secret("guess"))).hasMessageContaining("password is wrong");
    }
    assertThat(Security.getProvider("BC")).isNull();
  }

  @Test
  void aPkcs12StoreHoldsBothParts() throws Exception {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    store.setKeyEntry(
        "any",
        identity.key(),
        PASSWORD.reveal().toCharArray(),
        new Certificate[] {identity.certificate(), AUTHORITY.certificate()});
    try (OutputStream out = Files.newOutputStream(certificate)) {
      store.store(out, PASSWORD.reveal().toCharArray());
    }

    assertThat(CertificateFile.identity(new IdentityFiles(certificate, null, PASSWORD)).chain())
        .containsExactly(identity.certificate(), AUTHORITY.certificate());
    assertThatThrownBy(
            () ->
                CertificateFile.identity(new IdentityFiles(certificate, null, new Secret("guess"))))
        .hasMessageContaining("password is wrong");
    assertThatThrownBy(
            () ->
                CertificateFile.identity(new IdentityFiles(certificate, null, new Secret("ação"))))
        .hasMessageContaining("ASCII password");
  }

  @Test
  void oneFileMayHoldTheKeyAndAChainThatStartsWithItsRoot() throws IOException {
    new Identity(identity.key(), List.of(AUTHORITY.certificate(), identity.certificate()))
        .write(certificate, key);
    Files.writeString(
        certificate, "Bag Attributes\n" + Files.readString(key) + Files.readString(certificate));

    assertThat(CertificateFile.identity(new IdentityFiles(certificate, null, null)).chain())
        .containsExactly(identity.certificate(), AUTHORITY.certificate());
  }

  @Test
  void pemIsReadAsEditorsAndShellsLeaveIt() throws Exception {
    String text = Files.readString(certificate);
    for (byte[] saved :
        List.of(
            ("\ufeff" + text).getBytes(UTF_8),
            text.getBytes(StandardCharsets.UTF_16),
            ("\ufeff" + text).getBytes(StandardCharsets.UTF_16LE),
            text.replace("\n", "\r\n").getBytes(UTF_8),
            text.replace("\n", " ").getBytes(UTF_8),
            text.replace("\n", "\\n").getBytes(UTF_8),
            text.indent(4).getBytes(UTF_8),
            identity.certificate().getEncoded())) {
      Files.write(certificate, saved);

      assertThat(load(null).certificate()).isEqualTo(identity.certificate());
    }
  }

  @Test
  void eachMistakeNamesItsFileAndCause() throws IOException {
    assertThatThrownBy(() -> CertificateFile.identity(new IdentityFiles(key, certificate, null)))
        .hasMessageContaining("swapped");
    assertThatThrownBy(() -> CertificateFile.identity(new IdentityFiles(certificate, null, null)))
        .hasMessageContaining("holds no private key");
    AUTHORITY.client("other").write(folder.resolve("other.pem"), key);
    assertThatThrownBy(() -> load(null))
        .hasMessageStartingWith(key.toString())
        .hasMessageContaining("does not belong");
    Map<String, String> contents =
        Map.of(
            "",
            "is empty",
            "hello",
            "is not PEM",
            Files.readString(certificate).substring(0, 200),
            "is cut off",
            "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----",
            "is damaged");
    for (var content : contents.entrySet()) {
      Files.writeString(certificate, content.getKey());
      assertThatThrownBy(() -> load(null))
          .isInstanceOf(CertificateFileException.class)
          .hasMessageStartingWith(certificate.toString())
          .hasMessageContaining(content.getValue());
    }
    Files.delete(certificate);
    assertThatThrownBy(() -> load(null)).hasMessageContaining("no such file");
  }

  @Test
  void aSurveyFindsExpiryAndShortKeys() throws Exception {
    List<CertificateUse> uses =
        List.of(CertificateUse.identity("server.tls", new IdentityFiles(certificate, key, null)));
    Instant expiry = identity.certificate().getNotAfter().toInstant();

    assertThat(CertificateSurvey.withKeys(uses, expiry.minus(Duration.ofDays(31))))
        .singleElement()
        .extracting(
            CertificateFacts::key,
            CertificateFacts::hosts,
            CertificateFacts::errors,
            CertificateFacts::warnings)
        .containsExactly("EC 256", List.of("localhost"), List.of(), List.of());
    assertThat(CertificateSurvey.of(uses, expiry.minus(Duration.ofDays(29))).get(0).warnings())
        .singleElement()
        .asString()
        .startsWith("expires on");
    assertThat(CertificateSurvey.of(uses, expiry.plusSeconds(1)).get(0).errors())
        .singleElement()
        .asString()
        .startsWith("expired on");
    assertThat(CertificateSurvey.of(uses, Instant.EPOCH).get(0).errors())
        .singleElement()
        .asString()
        .contains("clock");
    selfSigned("RSA", 1024, "SHA256withRSA").write(certificate, key);
    assertThat(CertificateSurvey.of(uses, Instant.now()).get(0).errors())
        .singleElement()
        .asString()
        .contains("1024-bit key is too short");
  }

  private Identity load(Secret password) {
    return CertificateFile.identity(new IdentityFiles(certificate, key, password));
  }

  private static Identity selfSigned(String algorithm, int bits, String signature)
      throws Exception {
    // Bouncy Castle's keys carry their curve, as OpenSSL's do.
    KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm, BOUNCY_CASTLE);
    generator.initialize(bits);
    KeyPair keys = generator.generateKeyPair();
    X500Principal name = new X500Principal("CN=test");
    var builder =
        new JcaX509v3CertificateBuilder(
            name,
            BigInteger.ONE,
            new Date(0),
            Date.from(Instant.now().plus(Duration.ofDays(90))),
            name,
            keys.getPublic());
    return new Identity(
        keys.getPrivate(),
        List.of(
            new JcaX509CertificateConverter()
                .getCertificate(
                    builder.build(
                        new JcaContentSignerBuilder(signature)
                            .setProvider(BOUNCY_CASTLE)
                            .build(keys.getPrivate())))));
  }

  private static String pem(PemObjectGenerator content) throws IOException {
    StringWriter text = new StringWriter();
    try (PemWriter writer = new PemWriter(text)) {
      writer.writeObject(content);
    }
    return text.toString();
  }
}
