package io.cardlane.review.report;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.audit.AuditUsage;
import io.cardlane.audit.IntegrityReport;
import io.cardlane.certs.CertificateFacts;
import io.cardlane.model.Lane;
import io.cardlane.review.Reviewed;
import io.cardlane.tools.demo.Chromium;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;

@Tag("browser")
class ReportBrowserTest {
  private static final String HOSTILE =
      "\"'></td></text></svg></title><img src=x onerror=alert(1)><script>alert(2)</script>{{name}}";
  private static final Instant NOW = Instant.parse("2026-12-21T12:00:00Z");
  private static ChromeDriver browser;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    browser = Chromium.start();
  }

  @AfterAll
  static void stop() {
    browser.quit();
  }

  @Test
  void itOpensWithTheVerdictAndDrawsTheCardsPathToTheConfiguredHost() throws IOException {
    AuditUsage usage =
        new AuditUsage(
            NOW.minusSeconds(90_000),
            Map.of("charge", new AuditUsage.Use(1200, NOW)),
            List.of(),
            0,
            null);

    show(
        "AcmePay",
        Reviewed.POLICY.replace("2027-06-30", "2026-12-01"),
        new AuditTrail(usage, new IntegrityReport(9, List.of(), List.of()), null),
        List.of());

    assertThat(text("#verdict")).startsWith("Needs attention: 0 errors, 1 warning");
    assertThat(browser.findElements(By.tagName("h2")))
        .extracting(WebElement::getText)
        .startsWith("Findings", "Data flows", "Destinations");
    assertThat(text("svg"))
        .contains(
            "main (live)", "api.acquirer.example", "auth.acquirer.example", "*.gateway.example");
    assertThat(browser.findElements(By.cssSelector("svg .arrow.card"))).hasSize(3);
    assertThat(text("#destinations tbody tr"))
        .contains(
            "Approved by security-team",
            "Attestation expired 2026-12-01",
            "1,200 calls",
            "Last used 2026-12-21");
    assertThat(text("#destinations")).contains("Never used");
    assertThat(text("#pci")).contains("no claim of compliance", "9 records is intact");
  }

  @Test
  void aCardDestinationThatIsDeniedLeavesThePictureAndABrokenChainIsAnError() throws IOException {
    IntegrityReport broken =
        new IntegrityReport(
            9,
            List.of(),
            List.of(
                new IntegrityReport.Fault("node", 4, IntegrityReport.Kind.CHANGED, "was changed")));

    show(
        "AcmePay",
        Reviewed.POLICY
            + "deny: [{id: stop, lane: secure, url: 'https://api.acquirer.example/**'}]",
        new AuditTrail(AuditUsage.NONE, broken, null),
        List.of());

    assertThat(text("#verdict")).startsWith("Not ready for sign-off: 1 error");
    assertThat(text(".answers")).contains("Nowhere");
    assertThat(text("svg")).contains("No destination");
  }

  @Test
  void hostileTextStaysTextAndWithinThePage() throws IOException {
    String quoted = new TextNode(HOSTILE + "x".repeat(20)).toString();
    String policy =
        Reviewed.POLICY
            .replace("Payments", quoted)
            .replace("payments-team", quoted)
            .replace("security-team", quoted)
            .replace("id: token", "id: " + quoted);
    AuditUsage usage =
        new AuditUsage(
            NOW,
            Map.of(),
            List.of(
                new AuditUsage.Refusal(
                    Lane.PROXY, "POST", HOSTILE, "/" + "a".repeat(500), HOSTILE, 1, NOW)),
            0,
            HOSTILE);

    show(
        "<img src=x>",
        policy,
        new AuditTrail(usage, null, null),
        List.of(
            new CertificateFacts(
                HOSTILE,
                HOSTILE,
                HOSTILE,
                HOSTILE,
                List.of(),
                NOW,
                HOSTILE,
                List.of(HOSTILE),
                List.of())));

    assertThat(browser.findElements(By.cssSelector("img, script"))).isEmpty();
    assertThat(
            List.of(
                text("#findings"), text("#destinations"), text("#refusals"), text("#certificates")))
        .allMatch(shown -> shown.contains(HOSTILE));
    assertThat(text("svg")).contains("<img src=x>");
    assertThat(browser.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
        .isEqualTo(true);
    assertThat(browser.executeScript("return performance.getEntriesByType('resource').length"))
        .isEqualTo(0L);
  }

  private void show(
      String name, String policy, AuditTrail audit, List<CertificateFacts> certificates)
      throws IOException {
    Report report =
        Report.of(
            new Evidence(
                name,
                Reviewed.read(policy),
                Reviewed.acquirers(),
                audit,
                Duration.ofDays(400),
                certificates,
                null,
                NOW));
    browser.get(Files.writeString(folder.resolve("report.html"), report.html()).toUri().toString());
  }

  private static String text(String selector) {
    return browser.findElement(By.cssSelector(selector)).getText();
  }
}
