package io.cardlane.certs;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An identity that follows its files, so that a renewed certificate needs no restart. */
public final class RenewingIdentity implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RenewingIdentity.class);
  private static final Duration POLL = Duration.ofSeconds(2);

  private final IdentityFiles files;
  private final Alerts alerts;
  private final IdentityKeyManager keys;
  private final ScheduledExecutorService poller =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "certificate-renewal");
            thread.setDaemon(true);
            return thread;
          });
  private String seen;
  private @Nullable String problem;

  private RenewingIdentity(IdentityFiles files, Alerts alerts) {
    this.files = files;
    this.alerts = alerts;
    this.seen = fingerprint();
    this.keys = new IdentityKeyManager(files.load());
  }

  /**
   * Loads the files now, and again within two seconds of each change.
   *
   * @throws CertificateFileException if they cannot be used now
   */
  public static RenewingIdentity watch(IdentityFiles files, Alerts alerts) {
    return watch(files, alerts, POLL);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It runs until close().
  static RenewingIdentity watch(IdentityFiles files, Alerts alerts, Duration poll) {
    RenewingIdentity identity = new RenewingIdentity(files, alerts);
    identity.poller.scheduleWithFixedDelay(
        identity::refresh, poll.toMillis(), poll.toMillis(), TimeUnit.MILLISECONDS);
    return identity;
  }

  public Identity current() {
    return keys.newest();
  }

  /** Gives each new handshake the current identity. */
  public X509ExtendedKeyManager keyManager() {
    return keys;
  }

  @Override
  public void close() {
    poller.shutdownNow();
  }

  private void refresh() {
    String now = fingerprint();
    if (now.equals(seen)) {
      // A renewal writes two files, so a mismatch counts only once they have stopped changing.
      if (problem != null) {
        alerts.raise(
            Alert.CERTIFICATE_INVALID, problem + ". The previous certificate stays in use.");
        problem = null;
      }
      return;
    }
    seen = now;
    try {
      Identity renewed = files.load();
      problem = null;
      if (!renewed.chain().equals(current().chain())) {
        keys.renew(renewed);
        LOG.info(
            "Loaded the renewed certificate {}, valid until {}",
            files.certificate(),
            renewed.certificate().getNotAfter().toInstant());
      }
    } catch (CertificateFileException unusable) {
      problem = unusable.getMessage();
    }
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
