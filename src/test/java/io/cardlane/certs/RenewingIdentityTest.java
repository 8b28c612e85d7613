package io.cardlane.certs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.model.Alert;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.X509ExtendedKeyManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RenewingIdentityTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  @TempDir Path folder;

  @Test
  void halfARenewalKeepsTheOldIdentityAndTheWholeOneReplacesIt() throws IOException {
    DevAuthority authority = DevAuthority.create();
    Identity first = authority.server("localhost");
    Identity second = authority.server("localhost");
    IdentityFiles files =
        new IdentityFiles(folder.resolve("server.pem"), folder.resolve("server.key"), null);
    first.write(files.certificate(), files.key());
    second.write(folder.resolve("new.pem"), folder.resolve("new.key"));
    List<Alert> alerts = new CopyOnWriteArrayList<>();

    try (RenewingIdentity identity =
        RenewingIdentity.watch(
            files, (alert, message) -> alerts.add(alert), Duration.ofMillis(10))) {
      X509ExtendedKeyManager keys = identity.keyManager();
      String handshakeUnderWay = keys.chooseEngineServerAlias("EC", null, null);
      Files.move(folder.resolve("new.pem"), files.certificate(), StandardCopyOption.ATOMIC_MOVE);
      await().atMost(PATIENCE).until(() -> alerts.contains(Alert.CERTIFICATE_INVALID));
      assertThat(identity.current().chain()).isEqualTo(first.chain());

      Files.move(folder.resolve("new.key"), files.key(), StandardCopyOption.ATOMIC_MOVE);

      await().atMost(PATIENCE).until(() -> identity.current().chain().equals(second.chain()));
      assertThat(keys.getCertificateChain(keys.chooseEngineServerAlias("EC", null, null)))
          .containsExactly(second.certificate());
      assertThat(keys.getPrivateKey(handshakeUnderWay)).isEqualTo(first.key());
    }
  }
}
