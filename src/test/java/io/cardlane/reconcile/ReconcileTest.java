package io.cardlane.reconcile;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.cli.Main;
import io.cardlane.e2e.Stage;
import io.cardlane.ledger.Database;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.model.Alert;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Fault;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.CookieManager;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands and the console's page, beside a real connector. Each test has its own merchant. */
class ReconcileTest {
  @TempDir static Path folder;
  private static Stage stage;
  private static String token;

  private record Sale(Purchase purchase, String tid) {
    String id() {
      return purchase.paymentId();
    }
  }

  @BeforeAll
  static void start() {
    stage =
        new Stage(
            folder,
            (sandbox, deployment) -> {
              List.of("portal", "down", "statement", "owed", "restore", "old")
                  .forEach(deployment::addMerchant);
              deployment.section("reconciliation").put("perSecond", 1000).put("dailyAt", "off");
              token = deployment.adminToken();
            });
  }

  @AfterAll
  static void stop() {
    stage.close();
  }

  @Test
  void aRefundInThePortalIsFoundListedInEveryFormAndAudited() {
    Sale sale = settled("portal");
    settled("portal");
    assertThat(stage.cli("reconcile", "--merchant", "portal"))
        .isEqualTo(new Stage.Run(0, "2 payments checked, 0 not checked, 0 differences.\n", ""));
    stage.sandbox.rede().refundInThePortal(sale.id(), 2500);

    Stage.Run run = stage.cli("reconcile", "--merchant", "portal", "--json");

    assertThat(run.exitCode()).isOne();
    JsonNode result = WireResponse.parse(run.out());
    assertThat(result.path("checked").asInt()).isEqualTo(2);
    assertThat(result.path("differences").findValuesAsText("paymentId")).containsExactly(sale.id());
    assertThat(stage.cli("reconcile", "--merchant", "portal", "--csv").out())
        .endsWith(
            "\"portal\",\"%s\",\"%s\",\"amount-differs\",100.00,75.00,BRL,\"the merchant has 25.00 BRL less than the Gateway believes\"\r\n"
                .formatted(sale.id(), sale.tid()));
    assertThat(stage.cli("reconcile", "--merchant", "portal").out())
        .contains("portal/" + sale.id(), "ledger 100.00, acquirer 75.00 BRL");
    assertThat(stage.cli("reconcile", "--merchant", "portal", "--to", "2020-01-31").out())
        .startsWith("0 payments checked");
    assertThat(console("GET", "/api/reconciliation", "").body())
        .contains(sale.id(), "Command for portal");
    assertThat(stage.cli("audit", "list", "--merchant", "portal").out()).contains("reconcile");
  }

  @Test
  void anAcquirerThatKeepsFailingIsAskedNoMoreAndFailsTheCommand() {
    Fault failure = Fault.answer(Fault.When.BEFORE, WireResponse.plain(403, ""));
    List<Sale> sales = Stream.generate(() -> settled("down")).limit(25).toList();
    sales.forEach(sale -> stage.sandbox.faults().always(sale.id(), CallKind.LOOK_UP, failure));

    Stage.Run run = stage.cli("reconcile", "--merchant", "down");

    assertThat(run.exitCode()).isOne();
    assertThat(run.out()).contains("0 payments checked, 25 not checked", "was asked no more");
    assertThat(sales)
        .anyMatch(sale -> stage.sandbox.faults().calls(sale.id(), CallKind.LOOK_UP) == 0);
  }

  @Test
  void paymentsThatTheAcquirerNoLongerFindsDoNotHideTheOnesAfterThem() {
    Fault gone = Fault.answer(Fault.When.BEFORE, WireResponse.plain(404, ""));
    Stream.generate(() -> settled("old"))
        .limit(22)
        .forEach(sale -> stage.sandbox.faults().always(sale.id(), CallKind.LOOK_UP, gone));
    settled("old");

    Stage.Run run = stage.cli("reconcile", "--merchant", "old");

    assertThat(run.exitCode()).isOne();
    assertThat(run.out()).contains("1 payment checked, 22 not checked").doesNotContain("no more");
  }

  @Test
  void aStatementBooksOnceAndShowsWhatTheLedgerLacks() throws IOException {
    Sale sale = settled("statement");
    Sale byReference = settled("statement");
    String reference = view("statement", byReference).path("reference").asText();
    String rows =
        "%s,capture,100,BRL\n=<b>x,capture,5,BRL\n%s,capture,100,BRL\n%1$s,refund,30,BRL\n=<b>x,refund,1,BRL\n"
            .formatted(sale.tid(), reference);

    assertThat(statement(rows + "x,capture,five,BRL\n"))
        .matches(run -> run.exitCode() == 2 && run.out().isEmpty() && run.err().contains("csv:7"));
    assertThat(view("statement", sale).at("/refunded/amount").asInt()).isZero();

    Stage.Run run = statement(rows, "--csv");

    assertThat(run.exitCode()).isOne();
    assertThat(run.out().lines().skip(1))
        .satisfiesExactly(
            line -> assertThat(line).startsWith(",,\"'=<b>x\",\"charge-not-in-ledger\",0.00,4.00"),
            line -> assertThat(line).contains(sale.id(), "100.00,70.00"));
    assertThat(run.err()).contains("2 payments checked, 0 not checked, 2 differences");
    assertThat(statement(rows, "--csv")).isEqualTo(run);
    assertThat(view("statement", sale).at("/refunded/amount").asInt()).isEqualTo(30);
    assertThat(page()).contains("&lt;b&gt;x", "lacks 1 of its charges").doesNotContain("<b>x");
    assertThat(statement(rows, "--merchant", "portal").out()).contains("0 payments checked");
  }

  @Test
  void afterARestoreTotalsShowAForgottenRefundAndAStatementAForgottenCharge() throws IOException {
    Sale old = settled("restore");
    String backup = folder.resolve("backup.db").toString();
    assertThat(stage.cli("store", "backup", backup).exitCode()).isZero();
    stage.sandbox.connect(stage.url(), "restore").refund(old.purchase(), "r", "30.00").block();
    Sale forgotten = settled("restore");
    Path restored = withAnEmptyLedger();
    Path rows =
        Files.writeString(
            folder.resolve("lost.csv"),
            "id,type,amount,currency\n" + forgotten.tid() + ",capture,100,BRL");

    assertThat(run(restored, "store", "copy", "--from=" + backup)).contains("verified");

    assertThat(run(restored, "reconcile", "--merchant=restore"))
        .contains(old.id(), "ledger 100.00, acquirer 70.00", "1 payment checked");
    assertThat(
            run(
                restored,
                "reconcile",
                "--statement=" + rows,
                "--acquirer=" + SandboxDeployment.CARD_ACQUIRER))
        .contains("(" + forgotten.tid() + "): charge-not-in-ledger");
  }

  @Test
  void aCommandsAlertIsRaisedByOneNode() {
    List<Alert> raised = new ArrayList<>();
    var store = StoreSettings.of(new Database.Sqlite(folder.resolve("alone.db")), null);
    try (Ledger ledger = Ledger.serve(store, Clock.systemUTC(), (alert, message) -> {})) {
      RunLog log = new RunLog(ledger.values());
      for (long lacking : List.of(0L, 2L)) {
        log.add(
                new RunSummary(
                    "run " + lacking,
                    ledger.clock().instant(),
                    0,
                    0,
                    0,
                    lacking,
                    lacking,
                    List.of(),
                    List.of()))
            .block();
        log.raiseAlerts((alert, message) -> raised.add(alert)).repeat(1).blockLast();
      }
    }

    assertThat(raised).containsExactly(Alert.CHARGE_NOT_IN_LEDGER);
  }

  @Test
  void anOperatorHasARefusedRefundOfOwedMoneyTriedAgain() throws IOException {
    Purchase purchase = stage.sandbox.gateway().card(TestCard.VISA, "100.00");
    var gateway = stage.sandbox.connect(stage.url(), "owed");
    Sale sale = new Sale(purchase, gateway.create(purchase).block().text("tid"));
    stage.sandbox.rede().captureInThePortal(sale.id(), 10000);
    stage.cli("reconcile", "--merchant", "owed");
    WireResponse refusal = WireResponse.of(422, WireResponse.object().put("returnCode", "354"));
    stage
        .sandbox
        .faults()
        .next(sale.id(), CallKind.REFUND, Fault.answer(Fault.When.BEFORE, refusal));
    gateway.cancel(purchase, "x").block();
    Stage.eventually(() -> assertThat(page()).contains("Return 100.00 BRL to the shopper"));

    String fields = "merchant=owed&id=" + sale.id() + "&reason=Funded&amount=";
    assertThat(console("POST", "/api/payment/return", fields + "99").text("code"))
        .isEqualTo("amount-differs");
    assertThat(stage.cli("payments", "return", sale.id(), "--amount", "100", "--reason", "Funded"))
        .matches(run -> run.exitCode() == 0 && run.out().contains("Funded"));

    Stage.eventually(() -> assertThat(stage.sandbox.books(sale.id()).refunded()).isEqualTo(10000));
    Stage.eventually(() -> assertThat(page()).doesNotContain(sale.id()));
  }

  @Test
  void wrongUsageNamesItsCause() {
    Map.of(
            "--json --csv", "not both",
            "--from 2026-13-01", "--from",
            "--from 2020-02-02 --to 2020-02-01", "must not be after",
            "--merchant portl", "did you mean 'portal'",
            "--statement x.csv", "--acquirer",
            "--statement x.csv --acquirer rede-sandbx", "did you mean 'rede-sandbox'",
            "--statement x.csv --acquirer rede-sandbox --from 2020-01-01", "read whole",
            "--statement x.csv --acquirer rede-sandbox --column value=V", "--column",
            "--statement x.csv --acquirer rede-sandbox", "no such file")
        .forEach(
            (arguments, message) -> {
              Stage.Run run = stage.cli(("reconcile " + arguments).split(" "));
              assertThat(run.exitCode()).as(arguments).isEqualTo(2);
              assertThat(run.err()).contains(message);
            });
  }

  private static Sale settled(String merchant) {
    Purchase purchase = stage.card("100.00");
    var gateway = stage.sandbox.connect(stage.url(), merchant);
    String tid = gateway.create(purchase).block().text("tid");
    assertThat(gateway.settle(purchase, "s", "100.00").block().status()).isEqualTo(200);
    Sale sale = new Sale(purchase, tid);
    Stage.eventually(() -> assertThat(view(merchant, sale).path("nextWorkAt").isNull()).isTrue());
    return sale;
  }

  private static Stage.Run statement(String rows, String... options) throws IOException {
    Path file = Files.writeString(folder.resolve("march.csv"), "id,type,amount,currency\n" + rows);
    return stage.cli(
        Stream.concat(
                Stream.of(
                    "reconcile",
                    "--statement",
                    file.toString(),
                    "--acquirer",
                    SandboxDeployment.CARD_ACQUIRER),
                Stream.of(options))
            .toArray(String[]::new));
  }

  private static Path withAnEmptyLedger() throws IOException {
    String settings = Files.readString(stage.config);
    assertThat(settings).contains("cardlane.db");
    return Files.writeString(
        stage.config.resolveSibling("restored.yaml"),
        settings.replace("cardlane.db", "restored.db"));
  }

  private static String run(Path settings, String... command) {
    StringWriter printed = new StringWriter();
    Main.run(
        new PrintWriter(printed),
        new PrintWriter(printed),
        Stream.concat(Stream.of(command), Stream.of("--config=" + settings))
            .toArray(String[]::new));
    return printed.toString();
  }

  private static JsonNode view(String merchant, Sale sale) {
    return console("GET", "/api/payment?merchant=" + merchant + "&id=" + sale.id(), "").json();
  }

  private static String page() {
    String console = stage.connector.adminUrl();
    HttpClient browser =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .cookieHandler(new CookieManager())
            .build();
    HttpRequest signIn =
        HttpRequest.newBuilder(URI.create(console + "/sign-in"))
            .header("Content-Type", WireResponse.FORM)
            .POST(BodyPublishers.ofString("token=" + token))
            .build();
    HttpRequest page = HttpRequest.newBuilder(URI.create(console + "/reconciliation")).build();
    return browser
        .sendAsync(signIn, BodyHandlers.discarding())
        .thenCompose(signedIn -> browser.sendAsync(page, BodyHandlers.ofString()))
        .join()
        .body();
  }

  private static WireResponse console(String method, String path, String form) {
    Map<String, String> all =
        Map.of("Authorization", "Bearer " + token, "Content-Type", WireResponse.FORM);
    WireRequest request = new WireRequest(method, stage.connector.adminUrl() + path, all, form);
    return stage.sandbox.loopback().client().send(request, Stage.PATIENCE).block();
  }
}
