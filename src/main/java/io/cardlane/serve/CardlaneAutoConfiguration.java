package io.cardlane.serve;

import io.cardlane.acquirer.AdapterType;
import io.cardlane.config.Secrets;
import io.cardlane.config.Settings;
import io.cardlane.serve.logs.Logging;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.health.Health;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationListener;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.core.env.Environment;

/**
 * Runs a {@link Connector} inside another Spring Boot application, with that application's {@link
 * AdapterType} and {@link AlertListener} beans. {@code cardlane.config} names the settings file.
 */
@AutoConfiguration
@ConditionalOnBooleanProperty(name = "cardlane.enabled", matchIfMissing = true)
public final class CardlaneAutoConfiguration {
  @Bean
  @Lazy(false)
  Connector cardlaneConnector(
      Environment environment,
      ObjectProvider<AdapterType> adapters,
      ObjectProvider<AlertListener> listeners) {
    Path file = Path.of(environment.getProperty("cardlane.config", "config/cardlane.yaml"));
    Settings settings =
        Settings.read(file, Secrets.ALL, System.getenv(), adapters.orderedStream().toList());
    Logging.apply(settings.log());
    Connector connector =
        Connector.start(
            settings, new Extensions(UnaryOperator.identity(), listeners.orderedStream().toList()));
    connector.logReady();
    return connector;
  }

  /** Before the application stops its own server, which ends the event loops that both share. */
  @Bean
  ApplicationListener<ContextClosedEvent> cardlaneShutdown(
      Connector connector, ApplicationContext application) {
    return closed -> {
      if (closed.getApplicationContext().equals(application)) {
        connector.drainAndClose();
        Logging.flush();
      }
    };
  }

  @Bean
  HealthIndicator cardlaneHealthIndicator(Connector connector) {
    return () -> {
      Readiness.State state = connector.readiness().state();
      Health.Builder health = state == Readiness.State.READY ? Health.up() : Health.down();
      return health.withDetail("state", state.label()).build();
    };
  }
}
