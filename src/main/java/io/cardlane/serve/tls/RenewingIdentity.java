package io.cardlane.serve.tls;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.certs.CertificateFileException;
import io.cardlane.certs.Identity;
import io.cardlane.certs.IdentityFiles;
import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An identity that follows its files. Boot's own file watcher would serve whatever it finds there,
 * an expired certificate included.
 */
final class RenewingIdentity {
  private static final Logger LOG = LoggerFactory.getLogger(RenewingIdentity.class);

  private final IdentityFiles files;
  private final Alerts alerts;
  private final Clock clock;
  private volatile Identity current;
  private String seen;
  private @Nullable String unreported;

  /** Read from the files, but not valid when last looked at. It may become so. */
  private @Nullable Identity candidate;

  /**
   * @throws CertificateFileException if the files cannot be used now
   */
  RenewingIdentity(IdentityFiles files, Alerts alerts, Clock clock) {
    this.files = files;
    this.alerts = alerts;
    this.clock = clock;
    this.seen = fingerprint();
    this.current = CertificateFile.identity(files);
    whyInvalid(current).ifPresent(reason -> alerts.raise(Alert.CERTIFICATE_INVALID, reason));
  }

  Identity current() {
    return current;
  }

  /** Looks at the files, and tells whether the identity has changed. */
  boolean refresh() {
    String now = fingerprint();
    if (!now.equals(seen)) {
      seen = now;
      read();
    } else if (unreported != null) {
      // A renewal writes two files, so a mismatch counts only once they have stopped changing.
      alerts.raise(
          Alert.CERTIFICATE_INVALID, unreported + ". The previous certificate stays in use.");
      unreported = null;
    }
    if (candidate == null || whyInvalid(candidate).isPresent()) {
      return false;
    }
    current = candidate;
    candidate = null;
    unreported = null;
    LOG.info(
        "Loaded the renewed certificate {}, valid until {}",
        files.certificate(),
        current.certificate().getNotAfter().toInstant());
    return true;
  }

  private void read() {
    candidate = null;
    unreported = null;
    try {
      Identity found = CertificateFile.identity(files);
      if (!found.chain().equals(current.chain())) {
        candidate = found;
        unreported = whyInvalid(found).orElse(null);
      }
    } catch (CertificateFileException unusable) {
      unreported = unusable.getMessage();
    }
  }

  /** Further up a chain, an expired certificate is often a harmless cross-signature. */
  private Optional<String> whyInvalid(Identity identity) {
    X509Certificate own = identity.certificate();
    Instant now = clock.instant();
    List<X509Certificate> issuers =
        identity.chain().stream()
            .filter(each -> each.getSubjectX500Principal().equals(own.getIssuerX500Principal()))
            .toList();
    String file = files.certificate() + ": ";
    if (hasExpired(own, now)) {
      return Optional.of(file + "expired at " + own.getNotAfter().toInstant());
    }
    if (now.isBefore(own.getNotBefore().toInstant())) {
      return Optional.of(file + "is not valid before " + own.getNotBefore().toInstant());
    }
    return !issuers.isEmpty() && issuers.stream().allMatch(issuer -> hasExpired(issuer, now))
        ? Optional.of(file + "its issuer's certificate has expired")
        : Optional.empty();
  }

  private static boolean hasExpired(X509Certificate certificate, Instant now) {
    return now.isAfter(certificate.getNotAfter().toInstant());
  }

  /** By content: copying tools keep modification times, and mounted secrets swap a link. */
  private String fingerprint() {
    return fingerprint(files.certificate())
        + "/"
        + fingerprint(requireNonNullElse(files.key(), files.certificate()));
  }

  private static String fingerprint(Path file) {
    try (var in = Files.newInputStream(file)) {
      return Integer.toString(Arrays.hashCode(in.readNBytes(1 << 20)));
    } catch (IOException unreadable) {
      return "unreadable";
    }
  }
}
