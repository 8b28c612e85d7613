package io.cardlane.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.cardlane.acquirer.Credentials;
import io.cardlane.egress.EgressSettings;
import io.cardlane.egress.EgressSettings.OutboundProxy;
import io.cardlane.egress.EgressSettings.Resolver;
import io.cardlane.ledger.Database;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.payment.state.Delays;
import io.cardlane.yaml.InvalidFileException;
import io.cardlane.yaml.Problem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  private static final String MINIMAL =
      """
      name: AcmePay
      publicUrl: https://pay.acme.example/
      acquirers:
        rede-test:
          adapter: rede
          environment: test
      merchants:
        store-one:
          appKey: one
          appToken: no
          routes:
            - methods: [cards]
              acquirer: rede-test
              credentials:
                clientId: 0012
                clientSecret: ${REDE_SECRET}
      """;

  @TempDir Path folder;
  private final Map<String, String> environment = new HashMap<>(Map.of("REDE_SECRET", "hunter2"));

  private Settings read(String text, Secrets needed) {
    try {
      return Settings.read(
          Files.writeString(folder.resolve("cardlane.yaml"), text), needed, environment);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Settings read(String text) {
    return read(text, Secrets.ALL);
  }

  private List<Problem> problems(String text) {
    return assertThrows(InvalidFileException.class, () -> read(text)).problems();
  }

  private static Credentials credentials(Settings settings) {
    return settings.merchants().routes().get(0).account().credentials();
  }

  @Test
  void whatIsLeftOutTakesItsDefault() {
    Settings settings = read(MINIMAL);

    assertThat(settings.server().publicUrl()).isEqualTo("https://pay.acme.example");
    assertThat(settings.server().host()).isEqualTo("127.0.0.1");
    assertThat(settings.admin()).isEqualTo(new AdminSettings("127.0.0.1", 8081, null, null));
    assertThat(settings.allowlist()).isEqualTo(folder.resolveSibling("allowlist"));
    assertThat(settings.store().database())
        .isEqualTo(new Database.Sqlite(folder.resolveSibling("data/cardlane.db")));
    assertThat(settings.egress()).isEqualTo(EgressSettings.DEFAULTS);
    assertThat(settings.payment().budgets().create()).hasSeconds(12);
    assertThat(settings.merchants().passthrough()).isEmpty();
    assertThat(settings.merchants().testSuite()).isNull();
  }

  @Test
  void textThatLooksLikeANumberOrABooleanStaysText() {
    Settings settings = read(MINIMAL);

    assertThat(credentials(settings).get("clientId")).isEqualTo("0012");
    assertThat(settings.merchants().declared().get(0).credentials().appToken().reveal())
        .isEqualTo("no");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "${REDE_SECRET}|hunter2",
        "a-${REDE_SECRET}-b|a-hunter2-b",
        "${UNSET:-other}|other",
        "${file:secret.txt}|from a file",
        "${ODD}|$1\\${REDE_SECRET}",
        "$${REDE_SECRET}|${REDE_SECRET}",
        "pa$$word|pa$$word"
      })
  void variablesAreFilledInOnce(String written, String expected) throws IOException {
    environment.put("ODD", "$1\\${REDE_SECRET}\r");
    Files.writeString(folder.resolve("secret.txt"), "from a file\r\n", StandardCharsets.UTF_16);

    assertThat(credentials(read(MINIMAL.replace("${REDE_SECRET}", written))).get("clientSecret"))
        .isEqualTo(expected);
  }

  @Test
  void aCommandNeedsOnlyTheSecretsThatItUses() {
    environment.clear();
    String text =
        MINIMAL.replace("appToken: no", "appToken: ${TOKEN}")
            + "store: {key: '${KEY}'}\nadmin: {token: '${file:none}'}\n";

    assertThat(
            read(text, Secrets.NONE)
                .merchants()
                .declared()
                .get(0)
                .credentials()
                .appToken()
                .reveal())
        .hasSizeGreaterThan(30);
    assertThatThrownBy(() -> read(text, Secrets.STORE))
        .hasMessageContaining("variable KEY")
        .hasMessageNotContaining("REDE_SECRET");
    assertThatThrownBy(() -> read(text, Secrets.ACQUIRERS))
        .hasMessageContaining("REDE_SECRET")
        .hasMessageNotContaining("TOKEN");
    assertThat(problems(text)).hasSize(4);
  }

  @Test
  void aReviewerStillNeedsWhatDecidesWhereCallsGo() {
    String text =
        MINIMAL.replace("environment: test", "environment: test\n    urls: {api: '${API}'}");

    assertThatThrownBy(() -> read(text, Secrets.NONE))
        .hasMessageContaining("variable API, which is not set");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "AcmePay|My Connector|1|is a placeholder",
        "https://pay|http://pay|2|must start with https://",
        "https://pay|pay|2|must start with https://",
        "adapter: rede|adapter: reed|5|did you mean 'rede'?",
        "environment: test|environment: prod|6|must be one of: test, live",
        "environment: test|environment: test\\n    urls: {apy: https://a.example}|7|did you mean 'api'?",
        "environment: test|environment: test\\n    urls: {api: 'https://u:hunter2@a.example'}|7|not a usable URL",
        "environment: test|environment: test\\n    urls: {api: 'https://a.example/?k=hunter2'}|7|no query",
        "environment: test|environment: test\\n    mapping: m.yaml|7|not read by the rede adapter",
        "environment: test|environment: test\\n    webhookSources: [here]|7|an address or a range",
        "store-one:|suite:vtex:|8|no colon",
        "appToken: no|appToken: ''|10|is empty",
        "appToken: no|appToken: ${UNSET:-}|10|is empty",
        "appToken: no|appToken: hunter2é|10|ASCII",
        "[cards]|[Pix]|12|not a method of rede-test",
        "[cards]|[Mastercad]|12|did you mean 'Mastercard'?",
        "[cards]|[]|12|is empty",
        "acquirer: rede-test|acquirer: rede|13|rede-test",
        "clientId: 0012|softDescriptor: x|14|clientId is missing",
        "${REDE_SECRET}|${hunter2 x}|16|write $${",
        "${REDE_SECRET}|${file:none}|16|no such file"
      })
  void aMistakeNamesItsLineAndFixAndNoSecret(String right, String wrong, int line, String fix) {
    assertThat(problems(MINIMAL.replace(right, wrong.replace("\\n", "\n"))))
        .singleElement()
        .satisfies(
            problem -> {
              assertThat(problem.line()).isEqualTo(line);
              assertThat(problem.message()).contains(fix).doesNotContain("hunter2");
            });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "budget: {create: 1s}|did you mean 'budgets'?",
        "budgets: {create: 12ms}|from 100ms to 2m",
        "server: {port: 8081}|is the public port too",
        "server: {host: 'localhost:80'}|no scheme or port",
        "server: {tls: {key: k.pem}}|certificate is missing",
        "admin: {token: hunter2}|at least 16",
        "store: {key: hunter22}|openssl rand",
        "store: {url: 'jdbc:postgresql://db/x'}|store.key is missing",
        "store: {path: 'postgres://u:hunter2@db/x'}|goes in store.url",
        "store: {password: hunter2}|is for PostgreSQL",
        "gateway: {appKey: k}|appToken is missing",
        "testSuite: {appKey: one, appToken: t}|equals merchants.store-one.appKey on line 9",
        "delays: {cards: {delayToCancel: 300}}|from 10m to 30d",
        "delays: {Visa: {delayToAutoSettle: 8d}}|from 0s to 7d",
        "outboundProxy: {url: 'http://u:hunter2@proxy:3128'}|under their own keys",
        "outboundProxy: {url: 'http://proxy:3128', user: u}|both user and password",
        "manifest: {customFields: [{name: Mode, type: select}]}|needs options",
        "onboarding: {returnHosts: ['*.com']}|must be a host name",
        "passthrough: {routes: [{methods: cards, acquirer: rede-test, credentials: {clientSecret: x}}]}|comes from each store's AppToken",
        "passthrough: {routes: [{methods: cards, acquirer: rede-test}, {methods: Visa, acquirer: rede-test}]}|has no fallback"
      })
  void aMistakeInAnOptionalSectionNamesItsFix(String section, String fix) {
    assertThat(problems(MINIMAL + section))
        .singleElement()
        .asString()
        .contains(fix)
        .doesNotContain("hunter2");
  }

  @Test
  void oneAccountCannotHaveTwoSecrets() {
    String route =
        "      - {methods: Elo, acquirer: rede-test, credentials: {clientId: 0012, clientSecret: %s}}";

    assertThat(read(MINIMAL + route.formatted("hunter2")).merchants().routes()).hasSize(2);
    assertThat(problems(MINIMAL + route.formatted("other")))
        .singleElement()
        .asString()
        .contains("same account as an earlier route");
  }

  @Test
  void passthroughServesOneAcquirer() {
    String two =
        MINIMAL.replace("acquirers:", "acquirers:\n  other: {adapter: rede, environment: test}");

    assertThat(
            problems(
                two
                    + "passthrough: {routes: [{methods: Visa, acquirer: rede-test}, {methods: Elo, acquirer: other}]}"))
        .singleElement()
        .asString()
        .contains("must all name one acquirer");
  }

  @Test
  void allMistakesAreListedAtOnce() {
    String text =
        MINIMAL.replace("AcmePay", "MyConnector").replace("[cards]", "[cash]")
            + "breaker: {window: 0}";

    assertThat(problems(text)).map(Problem::line).containsExactly(1, 12, 17);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "# nothing\n", "just words", "- a list"})
  void aFileThatIsNotSettingsGetsOneMessage(String text) {
    assertThat(problems(text)).singleElement().asString().contains("the file ");
  }

  @Test
  void letterCaseAndOtherSpellingsOfValuesDoNotMatter() {
    Settings settings =
        read(
            MINIMAL
                    .replace("adapter: rede", "adapter: Rede")
                    .replace("t: test", "t: LIVE")
                    .replace("[cards]", "[VISA, amex]")
                + "breaker: {failureRate: 75%}\nlog: {format: JSON}");

    assertThat(settings.acquirers().get(0).live()).isTrue();
    assertThat(settings.merchants().routes().get(0).methods())
        .isEqualTo(PaymentMethod.listOf("Visa", "American Express"));
    assertThat(settings.egress().breaker().failureRate()).isEqualTo(75);
    assertThat(settings.log().format()).isEqualTo(LogSettings.Format.JSON);
  }

  @Test
  void aPastedNameEqualsTheTypedOne() {
    assertThat(read(MINIMAL.replace("AcmePay", "Ac\u0327ai\u0301\u00a0Pay")).server().name())
        .isEqualTo("Açaí Pay");
  }

  @Test
  void oneBrandsDelaysRefineThoseOfAllCards() {
    Map<PaymentMethod, Delays> delays =
        read(MINIMAL + "delays: {Elo: {delayToCancel: 900}, cards: {delayToAutoSettle: 1d}}")
            .payment()
            .delays();

    assertThat(delays.get(new PaymentMethod("Elo"))).isEqualTo(new Delays(900, 86_400, 345_600));
    assertThat(delays.get(new PaymentMethod("Visa"))).isEqualTo(new Delays(3600, 86_400, 345_600));
  }

  @Test
  void anOutboundProxyIsRead() {
    Settings settings =
        read(
            MINIMAL
                + "outboundProxy: {url: 'http://proxy.internal:3128/', user: u, password: p, resolver: proxy}");

    assertThat(settings.egress().outboundProxy())
        .isEqualTo(new OutboundProxy("proxy.internal", 3128, "u", new Secret("p"), Resolver.PROXY));
  }

  @Test
  void aThousandMerchantsMayShareAnAnchor() {
    StringBuilder text = new StringBuilder(MINIMAL.replace("routes:", "routes: &routes"));
    IntStream.range(1, 1000)
        .forEach(
            i ->
                text.append(
                    "  store-%d: {appKey: k%d, appToken: t, routes: *routes}\n".formatted(i, i)));

    assertThat(read(text.toString()).merchants().declared())
        .hasSize(1000)
        .allMatch(each -> each.merchant().routes().size() == 1);
  }
}
