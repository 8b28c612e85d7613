package io.cardlane.serve;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.config.Settings;
import io.cardlane.e2e.Stage;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ActuatorTest {
  /** What a platform may set for every Spring service. The connector starts under all of it. */
  private static final Map<String, String> STRAY_PROPERTIES =
      Map.of(
          "management.endpoints.web.exposure.include", "*",
          "management.endpoint.heapdump.access", "unrestricted",
          "management.endpoint.health.show-details", "always",
          "management.endpoints.web.base-path", "/elsewhere",
          "spring.main.web-application-type", "none",
          "spring.config.location", "file:/no/such/application.properties",
          "server.port", "-1");

  private static Sandbox sandbox;
  private static Connector connector;
  private static String token;

  @BeforeAll
  static void start(@TempDir Path folder) {
    sandbox = Sandbox.start();
    SandboxDeployment deployment = sandbox.deployment(folder);
    token = deployment.adminToken();
    STRAY_PROPERTIES.forEach(System::setProperty);
    try {
      connector = Connector.start(Settings.read(deployment.write()));
    } finally {
      STRAY_PROPERTIES.keySet().forEach(System::clearProperty);
    }
  }

  @AfterAll
  static void stop() {
    connector.close();
    sandbox.close();
  }

  private static WireResponse send(String method, String url, String bearer) {
    Map<String, String> headers =
        bearer.isEmpty()
            ? Map.of()
            : Map.of("Authorization", "Bearer " + bearer, "Content-Type", "application/json");
    String body = method.equals("POST") ? "{\"updateState\":\"FORCE_OPEN\"}" : "";
    return sandbox
        .loopback()
        .client()
        .send(new WireRequest(method, url, headers, body), Stage.PATIENCE)
        .block();
  }

  private static WireResponse get(String path, String bearer) {
    return send("GET", connector.adminUrl() + "/actuator/" + path, bearer);
  }

  @ParameterizedTest
  @ValueSource(strings = {"health/liveness", "health/readiness"})
  void aProbeNeedsNoTokenAndTellsNoDetail(String path) {
    assertThat(get(path, "").body()).isEqualTo("{\"status\":\"UP\"}");
  }

  @Test
  void metricsNeedNoToken() {
    assertThat(get("prometheus", "").body())
        .contains(
            "cardlane_answers_total",
            "resilience4j_circuitbreaker_state",
            "resilience4j_bulkhead_available_concurrent_calls",
            "cardlane_log_lines_dropped_total",
            "process_uptime_seconds");
  }

  @ParameterizedTest
  @ValueSource(strings = {"circuitbreakers", "bulkheads"})
  void resilience4jNeedsTheToken(String path) {
    assertThat(get(path, "").status()).isEqualTo(401);
    assertThat(get(path, token).body()).contains(SandboxDeployment.CARD_ACQUIRER);
  }

  @Test
  void aBreakerCannotBeForced() {
    assertThat(
            send(
                    "POST",
                    connector.adminUrl() + "/actuator/circuitbreakers/cardlane-rede-sandbox-secure",
                    token)
                .status())
        .isEqualTo(404);
  }

  @ParameterizedTest
  @ValueSource(strings = {"env", "configprops", "heapdump", "threaddump", "loggers", "shutdown"})
  void whatCouldTellASecretIsNeverServed(String path) {
    assertThat(get(path, token).status()).isEqualTo(404);
  }

  @Test
  void wrongTokensAtActuatorLockTheConsoleToo(@TempDir Path folder) {
    SandboxDeployment deployment = sandbox.deployment(folder);
    try (Connector second = Connector.start(Settings.read(deployment.write()))) {
      String breakers = second.adminUrl() + "/actuator/circuitbreakers";
      IntStream.range(0, 5).forEach(attempt -> send("GET", breakers, "guess"));

      assertThat(send("GET", breakers, deployment.adminToken()).status()).isEqualTo(429);
      assertThat(send("GET", second.adminUrl() + "/api/overview", deployment.adminToken()).status())
          .isEqualTo(429);
      assertThat(get("circuitbreakers", token).status()).isEqualTo(200);
    }
  }

  @Test
  void withoutAnAdminTokenOnlyProbesAndMetricsAreServed(@TempDir Path folder) {
    SandboxDeployment deployment = sandbox.deployment(folder);
    deployment.section("admin").remove("token");
    try (Connector second = Connector.start(Settings.read(deployment.write()))) {
      assertThat(send("GET", second.adminUrl() + "/actuator/health", "").status()).isEqualTo(200);
      assertThat(send("GET", second.adminUrl() + "/actuator/circuitbreakers", token).body())
          .contains("Set admin.token");
    }
  }
}
