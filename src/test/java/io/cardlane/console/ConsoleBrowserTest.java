package io.cardlane.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.cli.Main;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Fault.When;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.tools.demo.Chromium;
import io.cardlane.tools.demo.Demo;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.chrome.ChromeDriver;

@Tag("browser")
class ConsoleBrowserTest {
  private static final String HOSTILE = "<img src=x onerror=alert(1)>\"'{{id}}";

  private static Demo demo;
  private static ChromeDriver browser;

  @BeforeAll
  static void signIn() throws IOException {
    demo = Demo.start();
    browser = Chromium.start();
    browser.get(demo.consoleUrl());
    browser.switchTo().activeElement().sendKeys("not the token", Keys.ENTER);
    awaitText("main", "not the admin token");
    photograph("sign-in");
    browser
        .findElement(By.name("token"))
        .sendKeys(demo.adminToken(), Keys.TAB, "on-call", Keys.ENTER);
    awaitText("h1", "Overview");
  }

  @AfterAll
  static void stop() {
    demo.close();
    if (browser != null) {
      browser.quit();
    }
  }

  @Test
  void aPaymentMadeInTheShopIsFoundWithItsCalls() throws IOException {
    browser.get(demo.openShop());
    browser.findElement(By.id("pay")).click();
    awaitText("#state", "Approved");
    browser.get(demo.consoleUrl() + "/payments");
    photograph("payments");
    browser.findElement(By.cssSelector("tbody a")).click();

    awaitText("#status", "approved");
    awaitText("#timeline", "secure POST");
    photograph("approved");
  }

  @Test
  void anUnknownPaymentWithHostileTextIsFoundAndResolved() throws IOException {
    Purchase purchase =
        demo.sandbox().gateway().card(TestCard.VISA, "250.00").with("orderId", HOSTILE);
    String id = purchase.paymentId();
    demo.sandbox().faults().next(id, CallKind.AUTHORIZE, Fault.reset(When.AFTER));
    demo.sandbox().faults().always(id, CallKind.LOOK_UP, Fault.garbled(When.AFTER));
    demo.gateway().create(purchase).block();
    await()
        .atMost(Duration.ofSeconds(60))
        .until(() -> demo.view(purchase).block().status().equals("unknown"));
    browser.get(demo.consoleUrl());
    awaitText("main", HOSTILE);
    photograph("overview");

    browser.findElement(By.name("q")).sendKeys(HOSTILE, Keys.ENTER);
    awaitText("#order", HOSTILE);
    assertThat(browser.findElements(By.tagName("img"))).isEmpty();
    photograph("payment");
    browser.findElement(By.cssSelector("input[value=approved]")).click();
    browser.findElement(By.name("reason")).sendKeys("Seen in the portal", Keys.ENTER);
    awaitText("main", "Give the acquirer's id");
    photograph("problem");
    browser.navigate().back();
    browser.findElement(By.cssSelector("input[value=approved]")).click();
    browser.findElement(By.name("acquirerId")).sendKeys("77");
    browser.findElement(By.name("reason")).clear();
    browser.findElement(By.name("reason")).sendKeys("Seen in the portal", Keys.ENTER);

    awaitText("#status", "approved");
    awaitText("#timeline", "on-call at 127.0.0.1: Seen in the portal");
    await()
        .atMost(Duration.ofSeconds(60))
        .until(() -> !demo.sandbox().gateway().callbacks(id).isEmpty());
  }

  @Test
  void owedMoneyIsReturnedFromTheReconciliationPage(@TempDir Path folder) throws IOException {
    Purchase owed = demo.sandbox().gateway().card(TestCard.VISA, "120.00");
    Purchase refunded = demo.sandbox().gateway().card(TestCard.VISA, "70.00");
    demo.gateway().create(owed).block();
    demo.gateway().create(refunded).block();
    demo.gateway().settle(refunded, "settle", "70.00").block();
    demo.sandbox().rede().refundInThePortal(refunded.paymentId(), 2500);
    demo.sandbox().rede().captureInThePortal(owed.paymentId(), 12000);
    reconcile();
    WireResponse refusal = WireResponse.of(422, WireResponse.object().put("returnCode", "354"));
    demo.sandbox()
        .faults()
        .next(owed.paymentId(), CallKind.REFUND, Fault.answer(When.BEFORE, refusal));
    demo.gateway().cancel(owed, "cancel").block();
    Path statement =
        Files.writeString(
            folder.resolve("march.csv"),
            "id,type,amount,currency\n10012603100000000042,capture,59.90,BRL\n");
    reconcile("--statement=" + statement, "--acquirer=" + SandboxDeployment.CARD_ACQUIRER);
    await()
        .atMost(Duration.ofSeconds(60))
        .pollInSameThread()
        .until(
            () -> {
              browser.get(demo.consoleUrl() + "/reconciliation");
              return browser.getPageSource().contains("Return 120.00 BRL to the shopper");
            });
    awaitText("#open", "25.00 BRL less");
    awaitText("#runs", "10012603100000000042");
    photograph("reconciliation");

    browser.findElement(By.name("reason")).sendKeys("The balance is funded", Keys.ENTER);

    awaitText("#timeline", "The balance is funded");
    await()
        .atMost(Duration.ofSeconds(60))
        .until(() -> demo.sandbox().books(owed.paymentId()).refunded() == 12000);
  }

  @Test
  void theReviewShowsThePolicyInForce() throws IOException {
    browser.get(demo.consoleUrl() + "/review");
    awaitText("main", "loopback");
    photograph("review");
    browser.findElement(By.id("report")).click();

    awaitText("body", "secure-proxy");
  }

  private static void reconcile(String... options) {
    List<String> arguments = new ArrayList<>(List.of("reconcile", "--config=" + demo.config()));
    arguments.addAll(List.of(options));
    PrintWriter unread = new PrintWriter(Writer.nullWriter());
    Main.run(unread, unread, arguments.toArray(String[]::new));
  }

  /** Light at desktop width, then dark on a phone, which the page must fit. */
  private static void photograph(String page) throws IOException {
    Chromium.screenshot(browser, "console-" + page);
    Chromium.emulate(browser, 375, true);
    Chromium.screenshot(browser, "console-" + page + "-phone");
    assertThat(browser.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
        .as(page)
        .isEqualTo(true);
    Chromium.emulate(browser, 1100, false);
  }

  private static void awaitText(String selector, String text) {
    await()
        .atMost(Duration.ofSeconds(60))
        .pollInSameThread()
        .ignoreExceptionsInstanceOf(WebDriverException.class)
        .untilAsserted(
            () ->
                assertThat(browser.findElement(By.cssSelector(selector)).getText()).contains(text));
  }
}
