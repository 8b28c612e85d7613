package example.acme;

import static com.github.tomakehurst.wiremock.client.WireMock.equalTo;
import static com.github.tomakehurst.wiremock.client.WireMock.matchingJsonPath;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.post;
import static com.github.tomakehurst.wiremock.client.WireMock.postRequestedFor;
import static com.github.tomakehurst.wiremock.client.WireMock.urlEqualTo;
import static com.github.tomakehurst.wiremock.core.WireMockConfiguration.options;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.tomakehurst.wiremock.WireMockServer;
import io.cardlane.model.Lane;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.serve.Connector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Cardlane's sandbox plays VTEX, and WireMock the acquirer. */
@ExtendWith(OutputCaptureExtension.class)
class AcmeApplicationTest {
  private final WireMockServer acme =
      new WireMockServer(options().bindAddress("127.0.0.1").dynamicPort());

  @Test
  void aCardPaysThroughTheAdapterBeanAndAnAlertReachesTheListener(
      @TempDir Path folder, CapturedOutput log) throws IOException {
    acme.start();
    acme.stubFor(post("/charges").willReturn(okJson("{\"id\":\"a-1\",\"state\":\"ok\"}")));
    try (Sandbox sandbox = Sandbox.start();
        var application =
            SpringApplication.run(
                AcmeApplication.class,
                "--server.port=0",
                "--cardlane.config=" + settings(sandbox, folder))) {
      Purchase purchase = sandbox.gateway().card(TestCard.VISA, "100.00");

      var answer = sandbox.connect(application.getBean(Connector.class).url()).create(purchase);

      assertThat(answer.block().text("status")).isEqualTo("approved");
      acme.verify(
          1,
          postRequestedFor(urlEqualTo("/charges"))
              .withRequestBody(matchingJsonPath("$.cents", equalTo("10000"))));

      Files.writeString(folder.resolve("allowlist/broken.yaml"), "allow: [");
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> log.getOut().contains("For the person on call, allowlist-invalid"));
    } finally {
      acme.stop();
    }
  }

  private Path settings(Sandbox sandbox, Path folder) {
    String api = "http://127.0.0.1:" + acme.port();
    sandbox.allowForwarding(api);
    SandboxDeployment deployment =
        sandbox
            .deployment(folder)
            .allow("acme-authorize", Lane.SECURE, api + "/charges", "POST")
            .allow("acme-operations", Lane.DIRECT, api + "/**", "GET", "POST");
    deployment.section("budgets").put("create", "20s").put("call", "30s");
    ObjectNode acquirer = deployment.section("acquirers").removeAll().putObject("acme");
    acquirer.put("adapter", "acme").put("environment", "test").putObject("urls").put("api", api);
    ObjectNode route =
        deployment.settings().withObject("/merchants/" + Sandbox.MERCHANT + "/routes/0");
    route.put("acquirer", "acme").putObject("credentials").put("account", "a").put("key", "k");
    return deployment.write();
  }
}
