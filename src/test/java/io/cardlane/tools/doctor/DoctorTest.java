package io.cardlane.tools.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.certs.DevAuthority;
import io.cardlane.cli.Run;
import io.cardlane.config.Settings;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.StoreSettings;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;

class DoctorTest {
  private static final DevAuthority AUTHORITY = DevAuthority.create();
  private static final List<String> REQUESTS = new CopyOnWriteArrayList<>();
  private static final String GOOD_SECRET =
      "Basic " + Base64.getEncoder().encodeToString("10001:right-secret".getBytes(UTF_8));
  private static DisposableServer acquirer;

  @TempDir Path folder;
  private Clock clock = Clock.systemUTC();
  private String settings;
  private String allowlist;

  @BeforeAll
  static void startAnAcquirer() throws IOException {
    SslContext tls =
        SslContextBuilder.forServer(AUTHORITY.server("127.0.0.1").keyManager()).build();
    acquirer =
        HttpServer.create()
            .host("127.0.0.1")
            .port(0)
            .secure(spec -> spec.sslContext(tls))
            .handle(
                (request, response) -> {
                  REQUESTS.add(request.method() + " " + request.fullPath());
                  response.header(
                      "Date",
                      DateTimeFormatter.RFC_1123_DATE_TIME.format(
                          Instant.now().atOffset(ZoneOffset.UTC)));
                  if (request.fullPath().equals("/token")) {
                    return response
                        .status(
                            GOOD_SECRET.equals(request.requestHeaders().get("Authorization"))
                                ? 200
                                : 401)
                        .sendString(Mono.just("{\"access_token\":\"t\"}"));
                  }
                  return response
                      .status(404)
                      .sendString(
                          Mono.just(
                              request.fullPath().equals("/erede/v2/transactions")
                                  ? "{\"returnCode\":\"78\"}"
                                  : "Not found"));
                })
            .bindNow();
  }

  @AfterAll
  static void stopIt() {
    acquirer.disposeNow(Duration.ofSeconds(30));
  }

  @BeforeEach
  void describeAWorkingDeployment() throws IOException {
    REQUESTS.clear();
    AUTHORITY.writeCertificate(folder.resolve("ca.pem"));
    settings =
        """
        name: AcmePay
        publicUrl: https://pay.acme.example
        store: {path: data/ledger.db}
        allowlist: allowlist
        trust: [ca.pem]
        gateway: {appKey: key, appToken: gateway-token-0123456789}
        acquirers:
          bank:
            adapter: rede
            environment: test
            urls: {api: "BASE/erede", token: "BASE/token"}
        merchants:
          store-one:
            appKey: store-one
            appToken: merchant-token-0123456789
            routes:
              - methods: [cards]
                acquirer: bank
                credentials: {clientId: "10001", clientSecret: right-secret}
        """;
    allowlist =
        """
        version: 1
        allow:
          - {id: direct, lane: direct, url: "BASE/**", methods: [GET, POST, PUT], addresses: [127.0.0.1], reason: Test}
          - {id: secure, lane: secure, url: "BASE/**", methods: [POST], addresses: [127.0.0.1], reason: Test}
          - {id: proxy, lane: proxy, url: "BASE/proxy", methods: [POST], addresses: [127.0.0.1], reason: Test}
          - {id: callback, lane: callback, url: "BASE/callback", methods: [POST], addresses: [127.0.0.1], reason: Test}
        """;
  }

  @Test
  void aWorkingDeploymentPassesEveryStepAndNothingIsCreatedOrCharged() throws IOException {
    List<Check> checks = examine();

    assertThat(checks)
        .noneMatch(Check::hasFailed)
        .noneMatch(check -> check.status() == Check.Status.SKIPPED)
        .map(Check::step)
        .containsExactly(
            "settings",
            "paths",
            "allowlist",
            "certificates",
            "store",
            "dns",
            "tls",
            "credentials",
            "clock");
    assertThat(REQUESTS).containsExactly("POST /token", "GET /erede/v2/transactions");
    assertThat(folder.resolve("data")).doesNotExist();
  }

  @Test
  void offlineContactsNobody() throws IOException {
    Run run = Run.of("doctor", "--offline", "--json", "--config", write());

    assertThat(run.exit()).isZero();

    assertThat(new ObjectMapper().readTree(run.out()).findValuesAsText("step"))
        .endsWith("store", "network");
    assertThat(REQUESTS).isEmpty();
  }

  @Test
  void aWrongSecretExitsWithOneAndIsNotPrinted() throws IOException {
    settings = settings.replace("right-secret", "wrong-secret");
    Run run = Run.of("doctor", "--config", write());

    assertThat(run.exit()).isOne();

    assertThat(run.out() + run.err())
        .contains(
            "HTTP 401", "fix: check the credentials under merchants.store-one", "1 check failed")
        .doesNotContain("wrong-secret");
  }

  @Test
  void aDoubledVersionIsNamedWithWhatToRemove() throws IOException {
    settings = settings.replace("/erede", "/erede/v2");

    assertFails("paths", "/v2/v2/", "remove /v2");
  }

  @ParameterizedTest
  @CsvSource({
    "v71/v71/payments, v71",
    "v70/v71/payments, v70",
    "pts/v2/pts/v2/payments, pts/v2",
    "1/1/sales, 1",
    "v1/*/*, ''",
    "v1/refunds/*/refunds, ''"
  })
  void doubledSegmentsAreFound(String path, String doubled) {
    assertThat(String.join("/", Paths.doubled(List.of(path.split("/"))))).isEqualTo(doubled);
  }

  @Test
  void anUnknownAuthorityStopsBeforeAnySecretIsSent() throws IOException {
    settings = settings.replace("trust: [ca.pem]", "");

    assertFails("tls", "unknown authority", "`trust`");

    assertThat(REQUESTS).isEmpty();
  }

  @Test
  void aNameThatResolvesOffTheListFailsAtDns() throws IOException {
    settings = settings.replace("BASE", "https://localhost:" + acquirer.port());
    allowlist =
        allowlist
            .replace("BASE", "https://localhost:" + acquirer.port())
            .replace("[127.0.0.1]", "[127.9.9.9]");

    assertFails("dns", "not allowed", "`addresses`");
  }

  @ParameterizedTest
  @CsvSource({
    "407, user and password (HTTP 407), outboundProxy.user",
    "403, forbids this destination (HTTP 403), allow CONNECT",
    "502, did not open a tunnel, can reach"
  })
  void anOutboundProxysRefusalsAreToldApart(int status, String detail, String fix)
      throws IOException {
    DisposableServer proxy =
        HttpServer.create()
            .host("127.0.0.1")
            .port(0)
            .handle((request, response) -> response.status(status).sendString(Mono.just("No")))
            .bindNow();
    settings += "outboundProxy: {url: 'http://127.0.0.1:" + proxy.port() + "'}\n";
    // An entry with loopback addresses alone would bypass the proxy.
    allowlist = allowlist.replace("[127.0.0.1]", "[127.0.0.1, 203.0.113.0/24]");
    try {
      assertFails("tls", detail, fix);
    } finally {
      proxy.disposeNow(Duration.ofSeconds(30));
    }
  }

  @Test
  void whatTheAllowlistLacksIsNotCalled() throws IOException {
    allowlist = allowlist.replaceFirst("BASE/\\*\\*", "BASE/other");

    assertFails("allowlist", "bank needs", "allowlist suggest");

    assertThat(REQUESTS).isEmpty();
  }

  @Test
  void aWrongBaseUrlIsToldApartFromWrongCredentials() throws IOException {
    settings = settings.replace("/erede", "/wrong");

    assertFails("credentials", "404", "the reply is not what this adapter expects");
  }

  @Test
  void aWrongClockFails() throws IOException {
    clock = Clock.offset(clock, Duration.ofHours(1));

    assertFails("clock", "ahead of bank", "NTP");
  }

  @Test
  void aMissingTrustFileAndAnImpossibleStoreAreBothReported() throws IOException {
    settings =
        settings.replace("[ca.pem]", "[gone.pem]").replace("data/ledger.db", "ca.pem/ledger.db");

    assertFails("certificates", "no such file", "see trust");
    assertFails("store", "ledger.db", "store");
  }

  @Test
  void withoutVtexKeysTheAcquirerIsStillChecked() throws IOException {
    settings = settings.replace("gateway-token-0123456789", "\"${CARDLANE_TEST_NEVER_SET}\"");

    assertThat(assertFails("settings", "CARDLANE_TEST_NEVER_SET", "serve needs it"))
        .contains(Check.ok("credentials", "store-one at bank: accepted"));
  }

  @Test
  void withALedgerItsCallsAreAudited() throws IOException {
    StoreSettings store = Settings.read(write()).store();
    Ledger.serve(store, clock, (alert, message) -> {}).close();

    assertThat(examine()).noneMatch(Check::hasFailed);

    try (Ledger ledger = Ledger.attach(store, clock)) {
      assertThat(ledger.auditLog().verify().records()).isEqualTo(2);
    }
  }

  private List<Check> assertFails(String step, String detail, String fix) throws IOException {
    List<Check> checks = examine();
    assertThat(checks)
        .anyMatch(
            check ->
                check.hasFailed()
                    && check.step().equals(step)
                    && check.detail().contains(detail)
                    && check.fix().contains(fix));
    return checks;
  }

  private List<Check> examine() throws IOException {
    List<Check> checks = new ArrayList<>();
    Doctor.examine(write(), false, clock, checks::add);
    return checks;
  }

  private Path write() throws IOException {
    String base = "https://127.0.0.1:" + acquirer.port();
    Files.writeString(
        Files.createDirectories(folder.resolve("allowlist")).resolve("policy.yaml"),
        allowlist.replace("BASE", base));
    return Files.writeString(folder.resolve("cardlane.yaml"), settings.replace("BASE", base));
  }
}
