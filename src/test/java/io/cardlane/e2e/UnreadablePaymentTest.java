package io.cardlane.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.config.Settings;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.net.CookieManager;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UnreadablePaymentTest {
  @TempDir Path folder;

  @Test
  void itIsNeverChargedAgainIsShownToTheOperatorAndGoesOnWhenItsRowIsBack() throws Exception {
    try (Stage stage = new Stage(folder, (sandbox, deployment) -> {})) {
      Purchase purchase = stage.card("10.00");
      String id = purchase.paymentId();
      Stage.eventually(
          () -> assertThat(stage.create(purchase).text("status")).isEqualTo("approved"));
      sql(
          "CREATE TABLE whole AS SELECT document FROM payments",
          "UPDATE payments SET document = x'00'");

      for (WireResponse answer :
          List.of(
              stage.create(purchase),
              stage.gateway.settle(purchase, "s1", "10.00").block(),
              stage.gateway.cancel(purchase, "x1").block())) {
        assertThat(answer.status()).isEqualTo(500);
        assertThat(answer.text("code")).isEqualTo("payment-unreadable");
      }

      assertThat(stage.sandbox.faults().calls(id, CallKind.AUTHORIZE)).isOne();
      assertThat(stage.cli("payments", "list").out()).contains(id, "unreadable");
      JsonNode listed = new ObjectMapper().readTree(stage.cli("payments", "list", "--json").out());
      assertThat(listed.at("/0/concerns/0/code").asText()).isEqualTo("payment-unreadable");
      assertThat(stage.cli("payments", "show", id).err()).contains("cannot be read");
      assertThat(admin(stage, "/api/overview").json().at("/unreadable/0/key/paymentId").asText())
          .isEqualTo(id);
      assertThat(overviewPage(stage)).contains("Payments that cannot be read", id);
      assertThat(admin(stage, "/api/payments?q=" + id).text("code"))
          .isEqualTo("payment-unreadable");
      assertThat(stage.admin("/metrics").body())
          .contains(
              "cardlane_payments_unreadable 1",
              "cardlane_alerts_total{code=\"payment-unreadable\"} 1");

      sql("UPDATE payments SET document = (SELECT document FROM whole)");
      assertThat(stage.gateway.settle(purchase, "s1", "10.00").block().status()).isEqualTo(200);
    }
  }

  private static WireResponse admin(Stage stage, String path) {

    WireRequest request =
        new WireRequest(
            "GET",
            stage.connector.adminUrl() + path,
            Map.of("Authorization", "Bearer " + token(stage)),
            "");
    return stage.sandbox.loopback().client().send(request, Stage.PATIENCE).block();
  }

  private static String overviewPage(Stage stage) throws Exception {
    HttpClient browser =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .cookieHandler(new CookieManager())
            .followRedirects(HttpClient.Redirect.NORMAL)
            .build();
    HttpRequest signIn =
        HttpRequest.newBuilder(URI.create(stage.connector.adminUrl() + "/sign-in"))
            .header("Content-Type", WireResponse.FORM)
            .POST(HttpRequest.BodyPublishers.ofString("token=" + token(stage)))
            .build();
    return browser.send(signIn, HttpResponse.BodyHandlers.ofString()).body();
  }

  private static String token(Stage stage) {
    return Settings.read(stage.config).admin().token().reveal();
  }

  private void sql(String... statements) throws SQLException {
    try (Connection other =
            DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("data/cardlane.db"));
        Statement sql = other.createStatement()) {
      sql.execute("PRAGMA busy_timeout = 30000");
      for (String statement : statements) {
        sql.execute(statement);
      }
    }
  }
}
