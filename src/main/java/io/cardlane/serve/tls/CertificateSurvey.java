package io.cardlane.serve.tls;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.certs.CertificateFacts;
import io.cardlane.certs.CertificateFileException;
import io.cardlane.certs.CertificateUse;
import io.cardlane.certs.IdentityFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.security.PublicKey;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Describes certificates and finds what is wrong with them. */
public final class CertificateSurvey {
  private static final Duration NOTICE = Duration.ofDays(30);
  private static final int MIN_RSA_BITS = 2048;
  private static final int MIN_EC_BITS = 256;
  private static final Set<Integer> DNS_AND_IP_NAMES = Set.of(2, 7);

  private CertificateSurvey() {}

  /** Looks at the certificates alone, so it serves someone who may not read the keys. */
  public static List<CertificateFacts> of(List<CertificateUse> uses, Instant now) {
    return uses.stream().flatMap(use -> survey(use, now, false).stream()).toList();
  }

  /** Also opens each key, and checks that it fits its certificate and is kept private. */
  public static List<CertificateFacts> withKeys(List<CertificateUse> uses, Instant now) {
    return uses.stream().flatMap(use -> survey(use, now, true).stream()).toList();
  }

  public static CertificateFacts describe(
      String use, String file, X509Certificate certificate, Instant now) {
    return describe(use, file, certificate, now, new ArrayList<>(), new ArrayList<>());
  }

  private static List<CertificateFacts> survey(CertificateUse use, Instant now, boolean keys) {
    IdentityFiles files = use.files();
    String file = files.certificate().toString();
    List<X509Certificate> certificates;
    try {
      certificates = CertificateFile.read(files.certificate(), files.password()).certificates();
    } catch (CertificateFileException unreadable) {
      return List.of(
          new CertificateFacts(
              use.name(),
              file,
              "",
              "",
              List.of(),
              null,
              "",
              List.of(String.valueOf(unreadable.getMessage())),
              List.of()));
    }
    List<String> errors = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    if (keys && use.needsKey()) {
      try {
        certificates = CertificateFile.identity(files).chain();
        Path key = requireNonNullElse(files.key(), files.certificate());
        if (isReadableByAll(key)) {
          warnings.add("every user can read the key; run: chmod o-r " + key);
        }
      } catch (CertificateFileException unusable) {
        errors.add(String.valueOf(unusable.getMessage()));
      }
    }
    List<CertificateFacts> facts = new ArrayList<>();
    facts.add(describe(use.name(), file, certificates.get(0), now, errors, warnings));
    certificates.stream()
        .skip(1)
        .forEach(certificate -> facts.add(describe(use.name(), file, certificate, now)));
    return facts;
  }

  private static CertificateFacts describe(
      String use,
      String file,
      X509Certificate certificate,
      Instant now,
      List<String> errors,
      List<String> warnings) {
    Instant from = certificate.getNotBefore().toInstant();
    Instant until = certificate.getNotAfter().toInstant();
    if (now.isAfter(until)) {
      errors.add("expired on " + day(until) + "; renew it");
    } else if (now.isBefore(from)) {
      errors.add("is not valid before " + from + "; check this machine's clock");
    } else if (now.plus(NOTICE).isAfter(until)) {
      warnings.add("expires on " + day(until) + "; renew it");
    }
    PublicKey key = certificate.getPublicKey();
    int bits =
        key instanceof RSAPublicKey rsa
            ? rsa.getModulus().bitLength()
            : key instanceof ECPublicKey ec ? ec.getParams().getOrder().bitLength() : 0;
    int least = key instanceof RSAPublicKey ? MIN_RSA_BITS : MIN_EC_BITS;
    if (bits > 0 && bits < least) {
      errors.add(
          "its " + bits + "-bit key is too short; reissue it with " + least + " bits or more");
    }
    // A root's own signature is never checked, so its hash does not matter.
    boolean root =
        certificate.getSubjectX500Principal().equals(certificate.getIssuerX500Principal());
    String signature = certificate.getSigAlgName();
    if (!root && (signature.startsWith("SHA1") || signature.startsWith("MD"))) {
      errors.add("is signed with " + signature + "; have it reissued with SHA-256");
    }
    return new CertificateFacts(
        use,
        file,
        printable(certificate.getSubjectX500Principal().toString()),
        printable(certificate.getIssuerX500Principal().toString()),
        hosts(certificate),
        until,
        key.getAlgorithm() + (bits > 0 ? " " + bits : ""),
        List.copyOf(errors),
        List.copyOf(warnings));
  }

  private static List<String> hosts(X509Certificate certificate) {
    try {
      return Stream.ofNullable(certificate.getSubjectAlternativeNames())
          .flatMap(Collection::stream)
          .filter(name -> DNS_AND_IP_NAMES.contains(name.get(0)))
          .map(name -> printable(String.valueOf(name.get(1))))
          .toList();
    } catch (CertificateParsingException malformed) {
      return List.of();
    }
  }

  private static boolean isReadableByAll(Path file) {
    try {
      return Files.getPosixFilePermissions(file).contains(PosixFilePermission.OTHERS_READ);
    } catch (IOException | UnsupportedOperationException notPosix) {
      return false;
    }
  }

  /** A name is someone else's text, and must not steer the terminal that shows it. */
  private static String printable(String name) {
    return name.replaceAll("[\\p{Cc}\\p{Cf}]", "?");
  }

  private static LocalDate day(Instant instant) {
    return LocalDate.ofInstant(instant, ZoneOffset.UTC);
  }
}
