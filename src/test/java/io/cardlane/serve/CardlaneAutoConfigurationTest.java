package io.cardlane.serve;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.rede.RedeType;
import io.cardlane.config.LogSettings;
import io.cardlane.e2e.Stage;
import io.cardlane.model.Alert;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.serve.logs.Logging;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.actuate.health.Status;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class CardlaneAutoConfigurationTest {
  private final ApplicationContextRunner application =
      new ApplicationContextRunner()
          .withConfiguration(AutoConfigurations.of(CardlaneAutoConfiguration.class));

  /** Speaks to the sandbox's card acquirer under a name that no service file knows. */
  private static final class OwnType implements AdapterType {
    @Override
    public String name() {
      return "own";
    }

    @Override
    public Map<String, String> defaultUrls(boolean live) {
      return new RedeType().defaultUrls(live);
    }

    @Override
    public Map<String, String> defaultOptions() {
      return new RedeType().defaultOptions();
    }

    @Override
    public Adapter create(Setup setup) {
      return new RedeType().create(setup);
    }
  }

  @AfterEach
  void restoreTheLog() {
    Logging.apply(new LogSettings(LogSettings.Level.WARN, LogSettings.Format.TEXT));
  }

  @Test
  void anApplicationsBeansPayAndHearAlertsUntilItCloses(@TempDir Path folder) {
    List<Alert> heard = new CopyOnWriteArrayList<>();
    try (Sandbox sandbox = Sandbox.start()) {
      SandboxDeployment deployment = sandbox.deployment(folder);
      deployment.section("budgets").put("create", "60s").put("call", "80s");
      deployment
          .section("acquirers")
          .withObjectProperty(SandboxDeployment.CARD_ACQUIRER)
          .put("adapter", "own");

      application
          .withPropertyValues("cardlane.config=" + deployment.write())
          .withBean(AdapterType.class, OwnType::new)
          .withBean(AlertListener.class, () -> (alert, message) -> heard.add(alert))
          .run(
              context -> {
                HealthIndicator health = context.getBean(HealthIndicator.class);
                var gateway = sandbox.connect(context.getBean(Connector.class).url());
                var answer = gateway.create(sandbox.gateway().card(TestCard.VISA, "10.00"));
                assertThat(answer.block(Stage.PATIENCE).text("status")).isEqualTo("approved");
                assertThat(health.health().getStatus()).isEqualTo(Status.UP);

                Files.writeString(folder.resolve("allowlist/broken.yaml"), "allow: [");
                Stage.eventually(() -> assertThat(heard).contains(Alert.ALLOWLIST_INVALID));

                context.close();
                assertThat(health.health().getDetails()).containsEntry("state", "stopping");
              });
    }
  }

  @Test
  void aMissingSettingsFileStopsTheApplicationAndIsNamed() {
    application
        .withPropertyValues("cardlane.config=nowhere.yaml")
        .run(context -> assertThat(context).getFailure().hasMessageContaining("nowhere.yaml"));
  }

  @Test
  void itCanBeTurnedOff() {
    application
        .withPropertyValues("cardlane.enabled=false")
        .run(context -> assertThat(context).hasNotFailed().doesNotHaveBean(Connector.class));
  }
}
