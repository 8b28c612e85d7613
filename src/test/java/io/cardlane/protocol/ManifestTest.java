package io.cardlane.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Credentials;
import io.cardlane.e2e.ScriptedAdapter;
import io.cardlane.model.PaymentMethod;
import io.cardlane.payment.rules.Route;
import io.cardlane.protocol.ManifestSettings.CustomField;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ManifestTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  @Test
  void splitIsOfferedOnlyWhereEveryAcquirerOfAMethodHasIt() throws IOException {
    List<Route> routes =
        List.of(
            route(
                Set.of(Trait.SPLIT_ON_AUTHORIZE, Trait.SPLIT_ON_CAPTURE),
                "Visa",
                "Elo",
                "Diners",
                "BankInvoice",
                "Pix"),
            route(Set.of(Trait.SPLIT_ON_AUTHORIZE), "Elo"),
            route(Set.of(), "Diners"));

    JsonNode manifest = JSON.readTree(new Manifest(routes, ManifestSettings.NONE).json());

    assertThat(manifest.findValuesAsText("name"))
        .containsExactly("Visa", "Elo", "Diners", "BankInvoice", "Pix");
    assertThat(manifest.findValuesAsText("allowsSplit"))
        .containsExactly("onCapture", "onAuthorize", "disabled", "onAuthorize", "disabled");
  }

  @Test
  void theOptionalPartsUseVtexsKeysAndTypes() throws IOException {
    ManifestSettings settings =
        new ManifestSettings(
            List.of(
                new CustomField(
                    "Mode",
                    CustomField.Type.SELECT,
                    List.of(new ManifestSettings.Option("Live", "1"))),
                new CustomField("Key", CustomField.Type.PASSWORD, List.of())),
            new ManifestSettings.AutoSettleDelay(0, 72),
            List.of("reference"));

    assertThat(JSON.readTree(new Manifest(List.of(), settings).json()))
        .isEqualTo(
            JSON.readTree(
                """
            {"paymentMethods": [],
             "customFields": [{"name": "Mode", "type": "select", "options": [{"text": "Live", "value": "1"}]},
                              {"name": "Key", "type": "password"}],
             "autoSettleDelay": {"minimum": "0", "maximum": "72"},
             "metadataFields": ["reference"]}
            """));
  }

  private static Route route(Set<Trait> traits, String... methods) {
    Acquirer acquirer = new Acquirer("any", new ScriptedAdapter(traits), false);
    return new Route(
        PaymentMethod.listOf(methods), new Account(acquirer, new Credentials(Map.of())));
  }
}
