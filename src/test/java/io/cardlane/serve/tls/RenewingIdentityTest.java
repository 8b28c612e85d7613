package io.cardlane.serve.tls;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.certs.DevAuthority;
import io.cardlane.certs.Identity;
import io.cardlane.certs.IdentityFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RenewingIdentityTest {
  private final List<String> alerts = new ArrayList<>();
  private Instant now = Instant.now();
  private final Identity first = issued(0);
  @TempDir Path folder;
  private IdentityFiles files;
  private RenewingIdentity identity;

  @BeforeEach
  void start() throws IOException {
    files = new IdentityFiles(folder.resolve("server.pem"), folder.resolve("server.key"), null);
    write(first);
    identity = load();
  }

  private RenewingIdentity load() {
    InstantSource time = () -> now;
    return new RenewingIdentity(
        files,
        (alert, message) -> alerts.add(alert.code() + " " + message),
        time.withZone(ZoneOffset.UTC));
  }

  /** Valid for thirty days. */
  private Identity issued(int daysFromNow) {
    Clock then = Clock.fixed(now.plus(Duration.ofDays(daysFromNow)), ZoneOffset.UTC);
    return new DevAuthority(then, Duration.ofDays(30)).server("localhost");
  }

  private void write(Identity renewal) throws IOException {
    renewal.write(files.certificate(), files.key());
  }

  private void assertRefusedOnce(String reason) {
    for (int poll = 0; poll < 4; poll++) {
      assertThat(identity.refresh()).isFalse();
    }
    assertThat(identity.current().chain()).isEqualTo(first.chain());
    assertThat(alerts)
        .singleElement()
        .asString()
        .startsWith("certificate-invalid")
        .contains(reason);
  }

  @Test
  void halfARenewalKeepsTheOldIdentityAndTheWholeOneReplacesIt() throws IOException {
    Identity second = issued(0);
    second.write(files.certificate(), folder.resolve("new.key"));
    assertRefusedOnce("does not belong");

    Files.move(folder.resolve("new.key"), files.key(), StandardCopyOption.ATOMIC_MOVE);

    assertThat(identity.refresh()).isTrue();
    assertThat(identity.current().chain()).isEqualTo(second.chain());
  }

  @Test
  void anExpiredCertificateNeverReplacesAGoodOne() throws IOException {
    write(issued(-31));

    assertRefusedOnce("expired at");
  }

  @Test
  void aCertificateThatIsNotValidYetWaitsForItsDay() throws IOException {
    Identity next = issued(10);
    write(next);
    assertRefusedOnce("is not valid before");

    now = now.plus(Duration.ofDays(10));

    assertThat(identity.refresh()).isTrue();
    assertThat(identity.current().chain()).isEqualTo(next.chain());
  }

  @Test
  void aStartWithAnExpiredCertificateRaisesTheAlert() throws IOException {
    write(issued(-31));

    load();

    assertThat(alerts).singleElement().asString().contains("expired at");
  }
}
