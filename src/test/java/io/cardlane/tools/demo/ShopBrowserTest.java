package io.cardlane.tools.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.sandbox.TestCard;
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
import org.openqa.selenium.interactions.Actions;

@Tag("browser")
class ShopBrowserTest {
  private static Demo demo;
  private static String shop;
  private static ChromeDriver browser;

  @BeforeAll
  static void start() {
    demo = Demo.start();
    shop = demo.openShop();
    browser = Chromium.start();
  }

  @AfterAll
  static void stop() {
    demo.close();
    if (browser != null) {
      browser.quit();
    }
  }

  @Test
  void aCardWhoseReplyIsLostIsPaidByKeyboardAndRecoversOnThePage() throws IOException {
    Chromium.emulate(browser, 1100, false);
    browser.get(shop);
    // Past two links to the cards, on to the mishaps, down to "Reply lost", and submit.
    new Actions(browser)
        .sendKeys(Keys.TAB, Keys.TAB, Keys.TAB, Keys.TAB, Keys.DOWN, Keys.DOWN, Keys.DOWN, Keys.TAB)
        .perform();
    Chromium.screenshot(browser, "shop-checkout");
    new Actions(browser).sendKeys(Keys.ENTER).perform();

    awaitText("state", "Approved");
    awaitText("timeline", "look-up");
    awaitText("charges", "1");
    assertThat(browser.getPageSource())
        .contains("#vtex#token#", "544828******0007")
        .doesNotContain(TestCard.MASTERCARD.number());
    Chromium.screenshot(browser, "shop-order");
    click("button[value=CAPTURE]");
    awaitText("books", "R$ 89.90 received");
  }

  @Test
  void aPixSurvivesAnOutageAndIsPaidAndRefundedOnADarkPhone() throws IOException {
    Chromium.emulate(browser, 375, true);
    browser.get(shop);
    click("input[value=PIX]");
    click("input[value=DOWN]");
    assertFitsTheScreen();
    Chromium.screenshot(browser, "shop-checkout-phone");
    click("#pay");

    awaitText("state", "Waiting for the Pix");
    awaitText("timeline", "not-sent");
    assertThat(browser.findElement(By.cssSelector("#actions img")).getDomProperty("naturalWidth"))
        .isNotEqualTo("0");
    assertFitsTheScreen();
    Chromium.screenshot(browser, "shop-order-phone");
    click("button[value=PAY]");
    awaitText("state", "Approved");
    click("button[value=REFUND]");
    awaitText("books", "R$ 89.90 received, R$ 89.90 refunded");
  }

  private static void assertFitsTheScreen() {
    assertThat(browser.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
        .isEqualTo(true);
  }

  private static void click(String selector) {
    soon(() -> browser.findElement(By.cssSelector(selector)).click());
  }

  private static void awaitText(String id, String text) {
    soon(() -> assertThat(browser.findElement(By.id(id)).getText()).contains(text));
  }

  /** The page replaces its parts as the payment moves on, so an element can vanish at any time. */
  private static void soon(Runnable step) {
    await()
        .atMost(Duration.ofSeconds(90))
        .pollInSameThread()
        .ignoreExceptionsInstanceOf(WebDriverException.class)
        .untilAsserted(step::run);
  }
}
