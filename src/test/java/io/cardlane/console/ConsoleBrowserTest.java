package io.cardlane.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Fault.When;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.TestCard;
import io.cardlane.tools.demo.Chromium;
import io.cardlane.tools.demo.Demo;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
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
  void theReviewShowsThePolicyInForce() throws IOException {
    browser.get(demo.consoleUrl() + "/review");
    awaitText("main", "loopback");
    photograph("review");
    browser.findElement(By.id("report")).click();

    awaitText("body", "secure-proxy");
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
