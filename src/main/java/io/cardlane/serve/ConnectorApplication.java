package io.cardlane.serve;

import com.google.common.base.Throwables;
import io.cardlane.config.Settings;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.springframework.beans.BeansException;
import org.springframework.boot.ApplicationContextFactory;
import org.springframework.boot.Banner;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.actuate.autoconfigure.availability.AvailabilityHealthContributorAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.availability.AvailabilityProbesAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.endpoint.EndpointAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.endpoint.web.WebEndpointAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.endpoint.web.reactive.WebFluxEndpointManagementContextConfiguration;
import org.springframework.boot.actuate.autoconfigure.health.HealthEndpointAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.metrics.JvmMetricsAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.metrics.MetricsAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.metrics.SystemMetricsAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.metrics.export.prometheus.PrometheusMetricsExportAutoConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.availability.ApplicationAvailabilityAutoConfiguration;
import org.springframework.boot.autoconfigure.web.reactive.HttpHandlerAutoConfiguration;
import org.springframework.boot.autoconfigure.web.reactive.WebFluxAutoConfiguration;
import org.springframework.boot.web.reactive.context.AnnotationConfigReactiveWebServerApplicationContext;
import org.springframework.boot.web.server.WebServerException;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;

/**
 * The Spring Boot application. Boot's web server is the admin port.
 *
 * <p>The settings file alone configures it. Its auto-configurations are listed and not discovered,
 * and it reads no variable, system property or {@code application.properties}, so nothing on the
 * machine or the class path can move a port or expose an endpoint.
 */
@Configuration(proxyBeanMethods = false)
@Import({PaymentConfiguration.class, ResilienceConfiguration.class, AdminConfiguration.class})
@ImportAutoConfiguration({
  ApplicationAvailabilityAutoConfiguration.class,
  WebFluxAutoConfiguration.class,
  HttpHandlerAutoConfiguration.class,
  EndpointAutoConfiguration.class,
  WebEndpointAutoConfiguration.class,
  WebFluxEndpointManagementContextConfiguration.class,
  HealthEndpointAutoConfiguration.class,
  AvailabilityHealthContributorAutoConfiguration.class,
  AvailabilityProbesAutoConfiguration.class,
  MetricsAutoConfiguration.class,
  JvmMetricsAutoConfiguration.class,
  SystemMetricsAutoConfiguration.class,
  PrometheusMetricsExportAutoConfiguration.class
})
final class ConnectorApplication {
  private static final Map<String, Object> PROPERTIES =
      Map.of(
          "management.endpoints.web.exposure.include",
              "health,prometheus,circuitbreakers,bulkheads",
          // Resilience4j's endpoint could otherwise force a breaker, with no audit record.
          "management.endpoints.access.max-permitted", "read-only",
          "management.endpoint.health.probes.enabled", "true",
          "management.endpoint.health.group.readiness.include", "readinessState,ledger",
          "management.metrics.use-global-registry", "false",
          "spring.web.resources.add-mappings", "false");

  private ConnectorApplication() {}

  static ConfigurableApplicationContext run(Settings settings, Extensions extensions) {
    SpringApplication application = new SpringApplication(ConnectorApplication.class);
    application.setEnvironment(environment());
    application.setWebApplicationType(WebApplicationType.REACTIVE);
    application.setApplicationContextFactory(
        ApplicationContextFactory.of(AnnotationConfigReactiveWebServerApplicationContext::new));
    // Boot's listeners would read application.properties and set the log up anew.
    application.setListeners(List.of());
    application.setInitializers(
        List.of(
            context -> {
              context.getBeanFactory().registerSingleton("settings", settings);
              context.getBeanFactory().registerSingleton("extensions", extensions);
            }));
    application.setBannerMode(Banner.Mode.OFF);
    application.setLogStartupInfo(false);
    application.setRegisterShutdownHook(false);
    try {
      return application.run();
    } catch (RuntimeException failure) {
      throw explain(failure, settings);
    }
  }

  private static ConfigurableEnvironment environment() {
    ConfigurableEnvironment environment = new AbstractEnvironment() {};
    environment.getPropertySources().addFirst(new MapPropertySource("cardlane", PROPERTIES));
    return environment;
  }

  /** Takes Spring's wrappers off, to leave the exception whose message is for the operator. */
  private static RuntimeException explain(RuntimeException failure, Settings settings) {
    for (Throwable cause : Throwables.getCausalChain(failure)) {
      if (cause instanceof WebServerException) {
        return StartException.cannotBind("admin", settings.admin().host(), settings.admin().port());
      }
      boolean wrapper = cause instanceof BeansException || cause instanceof CompletionException;
      if (!wrapper && cause instanceof RuntimeException own) {
        return own;
      }
    }
    return failure;
  }
}
