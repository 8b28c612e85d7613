package io.cardlane.acquirer.contract;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import com.github.tomakehurst.wiremock.http.Fault;
import com.github.tomakehurst.wiremock.verification.LoggedRequest;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.LookUp;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.Buyer;
import io.cardlane.model.Card;
import io.cardlane.model.CardToken;
import io.cardlane.model.Outcome;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What every adapter must do, built in or mapped. A subclass names the adapter and its fixtures.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class AdapterContract {
  private static final Card CARD =
      new Card(new CardToken("#vtex#token#1#number#"), null, null, 3, 2031, null);

  private Bench bench;

  protected abstract AdapterType type();

  protected abstract Fixtures fixtures();

  protected Map<String, String> options() {
    return type().defaultOptions();
  }

  protected final Adapter adapter() {
    return bench.adapter();
  }

  /** The requests of one case, as the acquirer gets them. */
  protected final List<LoggedRequest> requestsOf(Case asked) {
    return bench.play(asked).requests();
  }

  /** The same, with one credential changed. */
  protected final List<LoggedRequest> requestsOf(Case asked, String credential, String value) {
    return requestsOf(asked.copy().withCredential(credential, value));
  }

  /** Whether {@code doctor} would fail this value for its form. */
  protected final boolean malformed(String credential, String value) {
    Credentials credentials = fixtures().caller(credential, value).credentials();
    return adapter().credentialForms().stream()
        .anyMatch(form -> form.name().equals(credential) && form.isBrokenBy(credentials));
  }

  protected final Webhook.Reading read(Caller caller, String body, String... header) {
    return adapter()
        .read(
            caller,
            new Webhook(
                name -> header.length > 0 && name.equalsIgnoreCase(header[0]) ? header[1] : null,
                body.getBytes(UTF_8)));
  }

  protected static List<Notice> notices(Webhook.Reading reading) {
    assertThat(reading).isInstanceOf(Webhook.Accepted.class);
    return ((Webhook.Accepted) reading).notices();
  }

  /**
   * Holds every request of every case against the vendor's OpenAPI file.
   *
   * @param prefix the part of our paths that the file has in its server URL
   * @param skipped steps whose calls the cut-down file lacks
   */
  protected final void assertRequestsFit(String file, String prefix, Step... skipped)
      throws IOException {
    OpenApi api = new OpenApi(file);
    for (Case asked : cases().filter(each -> !List.of(skipped).contains(each.step)).toList()) {
      for (LoggedRequest request : requestsOf(asked)) {
        String type =
            request.containsHeader("Content-Type") ? request.getHeader("Content-Type") : "";
        String target = request.getUrl().substring(prefix.length());
        JsonNode body = Bench.body(request);
        assertThat(api.faults(request.getMethod().getName(), target, type, body))
            .as("%s", asked)
            .isEmpty();
        if (body instanceof ObjectNode fields && asked.step == Step.AUTHORIZE) {
          assertThat(
                  api.faults(request.getMethod().getName(), target, type, fields.put("stray", 1)))
              .as("a field too many")
              .isNotEmpty();
        }
      }
    }
  }

  @BeforeAll
  final void start(@TempDir Path folder) throws IOException {
    bench = new Bench(type(), options(), fixtures(), folder);
  }

  @AfterAll
  final void stop() {
    bench.close();
  }

  @TestFactory
  final Stream<DynamicTest> eachCaseMakesItsCallsAndGivesItsOutcome() {
    return cases()
        .map(
            asked ->
                dynamicTest(
                    asked.toString(),
                    () -> {
                      Bench.Run run = bench.play(asked);

                      assertThat(Facts.of(run.outcome()))
                          .as("%s", asked)
                          .containsAll(asked.outcome);
                      assertThat(run.requests())
                          .as("%s", asked)
                          .map(
                              request ->
                                  request.getMethod()
                                      + " "
                                      + URLDecoder.decode(request.getUrl(), UTF_8))
                          .containsExactlyElementsOf(
                              asked.calls.stream().map(Case.Call::line).toList());
                      Json.leaves(Json.parse(asked.body))
                          .forEach(
                              (pointer, value) ->
                                  assertThat(bodyOf(asked, run).at(pointer))
                                      .as("%s: %s", asked, pointer)
                                      .isEqualTo(value));
                      asked.absent.forEach(
                          pointer ->
                              assertThat(bodyOf(asked, run).at(pointer).isMissingNode())
                                  .as("%s omits %s", asked, pointer)
                                  .isTrue());
                      asked.headers.forEach(
                          (name, value) ->
                              assertThat(run.requests().get(asked.preparing).getHeader(name))
                                  .as("%s: %s", asked, name)
                                  .isEqualTo(value));
                      assertOnlyTheProxyCarriedTheCard(asked, run);
                    }));
  }

  @Test
  final void theCasesCoverWhatTheAdapterDeclares() {
    Capabilities can = adapter().capabilities();
    Set<String> covered =
        cases().map(asked -> asked.step + " " + asked.outcome.get(0)).collect(Collectors.toSet());
    List<String> needed =
        new ArrayList<>(
            List.of(
                "AUTHORIZE declined", "AUTHORIZE unknown", "AUTHORIZE not-sent", "PROBE approved"));
    needed.add(can.has(Trait.PROVES_ABSENCE) ? "FIND_PAYMENT absent" : "REVERSE approved");
    if (can.has(Trait.REFUNDS)) {
      needed.add("REFUND declined");
    }
    if (can.has(Trait.PROVES_ABSENCE)) {
      needed.addAll(
          List.of(
              "FIND_PAYMENT approved",
              "FIND_PAYMENT declined",
              "FIND_CANCEL approved",
              "FIND_REFUND approved",
              "FIND_REFUND absent"));
    }

    if (!(Step.TOTALS.that("").ask(adapter(), fixtures(), CARD) instanceof Exchange.Done)) {
      needed.addAll(List.of("TOTALS totals", "TOTALS unknown"));
    }
    assertThat(covered).containsAll(needed);
    assertThat(cases().anyMatch(asked -> asked.wallet))
        .as("a wallet case")
        .isEqualTo(can.has(Trait.WALLETS));
    if (can.currencies().isEmpty()) {
      assertThat(cases().map(asked -> asked.amount.currency().getDefaultFractionDigits()))
          .contains(0, 2, 3);
    }
  }

  /** The rules prove such a look-up by hiding the id of something that exists. */
  @Test
  final void aLookUpThatInfersAbsenceHasACaseThatFindsWithNoId() {
    for (LookUp lookUp : adapter().infersAbsence()) {
      assertThat(cases().filter(asked -> asked.step == Step.of(lookUp) && asked.hidesId()))
          .as("%s", lookUp)
          .anyMatch(asked -> asked.outcome.contains("approved"));
    }
  }

  @Test
  final void aLookUpThatTakesAnEmptyReplyForAbsenceSaysThatItInfersIt() {
    for (LookUp lookUp : LookUp.values()) {
      Case asked = Step.of(lookUp).that("gets an empty reply");
      for (ResponseDefinitionBuilder empty :
          List.of(
              Bench.reply(404, ""),
              Bench.reply(404, "{}"),
              Bench.reply(200, "[]"),
              Bench.reply(200, Json.text("{'data':[]}")))) {
        Outcome outcome =
            bench.play(lookUp == LookUp.AUTHORIZATION ? asked.unnamed() : asked, empty).outcome();
        if (outcome instanceof Outcome.Absent) {
          assertThat(adapter().infersAbsence()).contains(lookUp);
        }
      }
    }
  }

  @Test
  final void theClientIdAndItsSecretComeFirstAmongTheCredentials() {
    assertThat(adapter().credentials())
        .map(Credentials.Field::role)
        .startsWith(Credentials.Role.ACCOUNT, Credentials.Role.SECRET);
    assertThat(adapter().credentials())
        .filteredOn(Credentials.Field::required)
        .map(Credentials.Field::name)
        .isSubsetOf(fixtures().credentials().keySet());
    assertThat(adapter().credentials())
        .map(Credentials.Field::name)
        .containsAll(adapter().credentialForms().stream().map(Credentials.Form::name).toList());
  }

  @TestFactory
  final Stream<DynamicTest> aReplyThatCannotBeReadDecidesNothing() {
    return plainSuccesses()
        .map(
            asked ->
                dynamicTest(
                    asked.toString(),
                    () -> {
                      Case.Call first = asked.calls.get(asked.preparing);
                      Map<String, ResponseDefinitionBuilder> garbage =
                          Map.of(
                              "a page", Bench.reply(200, "<html>Maintenance</html>"),
                              "no body", Bench.reply(200, ""),
                              "half a body",
                                  Bench.reply(
                                      200, first.body().substring(0, first.body().length() / 2)),
                              "an empty object", Bench.reply(200, "{}"),
                              "a 404 page", Bench.reply(404, "<html>Not Found</html>"),
                              "a 502 page", Bench.reply(502, "<html>Bad Gateway</html>"),
                              "a reset", aResponse().withFault(Fault.CONNECTION_RESET_BY_PEER));
                      garbage.forEach(
                          (name, reply) -> {
                            if (asked.preparing > 0) {
                              assertThat(bench.play(asked, reply).outcome())
                                  .as("%s, given %s before any amount", asked, name)
                                  .isInstanceOf(Outcome.NotSent.class);
                            }
                            Bench.Run run = bench.play(asked, asked.preparing, reply);
                            if (asked.step.movesMoney()) {
                              assertThat(run.outcome())
                                  .as("%s, given %s", asked, name)
                                  .isInstanceOf(Outcome.Unknown.class);
                              assertThat(run.requests())
                                  .as("%s, given %s", asked, name)
                                  .hasSize(asked.preparing + 1);
                            } else {
                              assertThat(run.outcome())
                                  .as("%s, given %s", asked, name)
                                  .isInstanceOfAny(Outcome.Unknown.class, Outcome.NotSent.class);
                            }
                          });
                    }));
  }

  @Test
  final void refusedCredentialsAreNotSentAtEveryStep() {
    plainSuccesses()
        .forEach(
            asked ->
                assertThat(Facts.of(bench.play(asked, Bench.reply(401, "")).outcome()))
                    .as("%s", asked)
                    .contains("not-sent", "CREDENTIALS"));
  }

  @ParameterizedTest
  @CsvSource({"400, POLICY", "403, POLICY", "402, unknown", "422, unknown", "500, unknown"})
  final void aStatusWithoutTheVendorsErrorIsNeverADecline(int status, String inSecureLane) {
    Outcome outcome =
        bench
            .play(
                authorization(),
                Bench.reply(status, Json.text("{'message':'Refused by the proxy'}")))
            .outcome();

    assertThat(outcome).isInstanceOfAny(Outcome.Unknown.class, Outcome.NotSent.class);
    if (fixtures().method().isCard()) {
      boolean movesNoMoney = authorization().preparing > 0 && inSecureLane.equals("unknown");
      assertThat(Facts.of(outcome)).contains(movesNoMoney ? "not-sent" : inSecureLane);
    }
  }

  @Test
  final void oddOrMissingBuyerDataFailsNoPaymentAndNeverBecomesAToken() {
    String odd = "#vtex#token#1#number# \"&=\\\r\n\u0000 𝓐" + "😀".repeat(300);
    for (Buyer buyer :
        List.of(
            Buyer.UNKNOWN,
            new Buyer(
                odd,
                odd,
                odd,
                odd,
                odd,
                odd,
                new Buyer.Address(odd, odd, odd, odd, odd, odd, odd, odd)))) {
      cases()
          .filter(
              asked ->
                  asked.step == Step.AUTHORIZE
                      && List.of("approved", "pending").contains(asked.outcome.get(0)))
          .forEach(
              asked -> {
                Bench.Run run = bench.play(asked.withText(buyer, odd));

                assertThat(run.outcome().label()).as("%s", asked).isEqualTo(asked.outcome.get(0));
                assertOnlyTheProxyCarriedTheCard(asked, run);
              });
    }
  }

  /** Ids are exempt: Rede's and Adyen's can have the very shape of a card number. */
  @Test
  final void noFieldOfAnyReplyCanCrashTheAdapterOrTurnAnEchoedCardIntoACode() {
    List<JsonNode> oddities =
        List.of(
            TextNode.valueOf(Case.CARD_NUMBER),
            TextNode.valueOf("card " + Case.CARD_NUMBER + " refused"),
            LongNode.valueOf(Long.parseLong(Case.CARD_NUMBER)),
            NullNode.getInstance(),
            Json.parse("[{}]"),
            TextNode.valueOf("-1"),
            TextNode.valueOf("../x?y"),
            DecimalNode.valueOf(new BigDecimal("1E+999999999")));
    cases()
        .filter(asked -> !asked.calls.isEmpty())
        .forEach(
            asked -> {
              JsonNode reply = Json.parse(asked.calls.get(asked.calls.size() - 1).body());
              for (String pointer : Json.leaves(reply).keySet()) {
                for (JsonNode oddity : oddities) {
                  assertThat(
                          Facts.of(
                              converse(asked, Json.replacing(reply, pointer, oddity).toString())))
                      .as("%s with %s at %s", asked, oddity, pointer)
                      .filteredOn(
                          fact ->
                              Stream.of(
                                      "code=",
                                      "message=",
                                      "reason=",
                                      "nsu=",
                                      "redirect=",
                                      "invoice=",
                                      "line=")
                                  .anyMatch(fact::startsWith))
                      .noneMatch(fact -> fact.contains(Case.CARD_NUMBER));
                }
              }
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"<html>", "{\"a\":", "[]", "7", "null"})
  final void aWebhookThatIsNotAnEventIsRefused(String body) {
    assertThat(read(fixtures().caller(), body))
        .isInstanceOfAny(Webhook.Malformed.class, Webhook.Rejected.class);
  }

  private static JsonNode bodyOf(Case asked, Bench.Run run) {
    return Bench.body(run.requests().get(asked.preparing));
  }

  private void assertOnlyTheProxyCarriedTheCard(Case asked, Bench.Run run) {
    boolean card =
        asked.step == Step.AUTHORIZE
            && !asked.calls.isEmpty()
            && requireNonNullElse(asked.method, fixtures().method()).isCard();
    String sent =
        run.requests().stream()
            .map(request -> request.getUrl() + request.getHeaders() + request.getBodyAsString())
            .collect(Collectors.joining());

    assertThat(run.proxied()).as("%s: calls through the proxy", asked).isEqualTo(card ? 1 : 0);
    assertThat(sent.split(Case.CARD_NUMBER, -1))
        .as("%s: card numbers sent, plus one", asked)
        .hasSize(card ? 2 : 1);
    assertThat(CardToken.appearsIn(sent)).as("%s: a token reached the acquirer", asked).isFalse();
  }

  /** Runs a case with no network and another last reply. Any further call gets a server error. */
  private Outcome converse(Case asked, String lastBody) {
    Exchange exchange = asked.ask(adapter(), fixtures(), CARD);
    Iterator<Case.Call> calls = asked.calls.iterator();
    while (!(exchange instanceof Exchange.Done done)) {
      if (exchange instanceof Exchange.CustomToken custom) {
        exchange = custom.next().apply(new CardToken("#vtex#custom#1#"));
      } else {
        Case.Call call = calls.hasNext() ? calls.next() : new Case.Call("", 500, "");
        Reply reply =
            new Reply(
                call.status(),
                name -> null,
                (calls.hasNext() ? call.body() : lastBody).getBytes(UTF_8));
        exchange =
            (exchange instanceof Exchange.Secure secure
                    ? secure.next()
                    : ((Exchange.Direct) exchange).next())
                .apply(reply);
      }
    }
    return done.outcome();
  }

  /** Leaves out what the adapter does not offer, as the routes do. */
  private Stream<Case> cases() {
    Capabilities can = adapter().capabilities();
    return fixtures().cases().stream()
        .filter(
            asked ->
                (asked.method == null || can.methods().contains(asked.method))
                    && (!asked.wallet || can.has(Trait.WALLETS)));
  }

  private Stream<Case> plainSuccesses() {
    Set<Step> seen = new HashSet<>();
    return cases().filter(asked -> !asked.calls.isEmpty() && seen.add(asked.step));
  }

  private Case authorization() {
    return cases().filter(asked -> asked.step == Step.AUTHORIZE).findFirst().orElseThrow();
  }
}
