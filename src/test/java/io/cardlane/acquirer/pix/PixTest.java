package io.cardlane.acquirer.pix;

import static io.cardlane.acquirer.pix.PixFixtures.CODE;
import static io.cardlane.acquirer.pix.PixFixtures.E2E;
import static io.cardlane.acquirer.pix.PixFixtures.LOCATION;
import static io.cardlane.acquirer.pix.PixFixtures.TXID;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.contract.AdapterContract;
import io.cardlane.acquirer.contract.Case;
import io.cardlane.acquirer.contract.Fixtures;
import io.cardlane.acquirer.contract.Json;
import io.cardlane.model.Outcome;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PixTest extends AdapterContract {
  @Override
  protected AdapterType type() {
    return new PixType();
  }

  @Override
  protected Fixtures fixtures() {
    return PixFixtures.get();
  }

  @Test
  @Tag("specs")
  void everyRequestFitsTheCentralBanksFile() throws IOException {
    assertRequestsFit("bacen-pix-api.json", "");
  }

  @Test
  void aBrCodeMatchesTheKnownVectors() {
    assertThat(BrCodeWriter.checksum("123456789")).isEqualTo("29B1");
    assertThat(BrCodeWriter.of(LOCATION, "LOJA EXEMPLO", "SÃO PAULO")).isEqualTo(CODE);
  }

  @Test
  void theTokenCallFollowsTheOptions() {
    DirectCall efi = tokenCall(type().defaultOptions());
    DirectCall other =
        tokenCall(Map.of("tokenBody", "Form", "tokenAuth", "body", "scope", "cob.write cob.read"));

    assertThat(efi.body().text()).isEqualTo("{\"grant_type\":\"client_credentials\"}");
    assertThat(efi.headers()).containsEntry("Authorization", "Basic Y2xpZW50Om1hZGUtdXA=");
    assertThat(other.body().text())
        .isEqualTo(
            "grant_type=client_credentials&scope=cob.write+cob.read&client_id=client&client_secret=made-up");
    assertThat(other.headers()).isEmpty();
    assertThatThrownBy(() -> tokenCall(Map.of("tokenBody", "xml")))
        .hasMessage("the option tokenBody must be json or form");
  }

  @Test
  void aPspThatKnowsTheClientByItsCertificateTakesNoSecretAndProvesNone() {
    Adapter adapter =
        type()
            .create(
                new AdapterType.Setup(
                    false,
                    type().defaultUrls(false),
                    Map.of("tokenBody", "form", "tokenAuth", "certificate", "scope", "")));
    Caller noSecret = fixtures().caller("clientSecret", null);

    assertThat(adapter.credentials().get(1).required()).isFalse();
    assertThat(adapter.oauth(noSecret.credentials()).orElseThrow().request().body().text())
        .isEqualTo("grant_type=client_credentials&client_id=client");
    assertThat(adapter.probe(noSecret)).isInstanceOf(Exchange.Direct.class);
    assertThat(((Exchange.Done) adapter.probe(fixtures().caller())).outcome())
        .isInstanceOf(Outcome.NotSent.class);
  }

  @Test
  void everyStepCarriesTheAccountsQuery() {
    for (Case asked : fixtures().cases()) {
      assertThat(requestsOf(asked, "query", "gw-dev-app-key=k=1"))
          .as("%s", asked)
          .hasSameSizeAs(requestsOf(asked))
          .allMatch(request -> request.getUrl().endsWith("?gw-dev-app-key=k%3D1"));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "12345678909, true",
    "11222333000181, true",
    "+5511999990000, true",
    "123e4567-e89b-42d3-a456-426614174000, true",
    "123.456.789-09, false",
    "(11) 99999-0000, false"
  })
  void aPixKeyHasOneOfFiveForms(String key, boolean fits) {
    assertThat(malformed("pixKey", key)).isEqualTo(!fits);
  }

  @Test
  void aWebhookHintsAtOurChargesOnlyAndIsNewOnceARefundEnds() {
    String ours = "{'endToEndId':'" + E2E + "','txid':'" + TXID + "'";
    List<Notice> paid = hints("{'pix':[{'txid':'static1'},{'tipo':'SOLICITACAO'}," + ours + "}]}");
    List<Notice> refunded =
        hints("{'pix':[" + ours + ",'devolucoes':[{'id':'1','status':'DEVOLVIDO'}]}]}");

    assertThat(paid)
        .singleElement()
        .returns(Case.REFERENCE, Notice::reference)
        .returns(new Notice.Hint(), Notice::news);
    assertThat(refunded.get(0).eventId()).isNotEqualTo(paid.get(0).eventId());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "{'evento':'teste_webhook'}"})
  void theRegistrationProbeIsAccepted(String body) {
    assertThat(hints(body)).isEmpty();
  }

  private List<Notice> hints(String body) {
    return notices(read(fixtures().caller(), Json.text(body)));
  }

  private DirectCall tokenCall(Map<String, String> options) {
    return type()
        .create(new AdapterType.Setup(false, type().defaultUrls(false), options))
        .oauth(fixtures().caller().credentials())
        .orElseThrow()
        .request();
  }
}
