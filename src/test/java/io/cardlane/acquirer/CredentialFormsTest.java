package io.cardlane.acquirer;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.model.Secret;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CredentialFormsTest {
  @ParameterizedTest
  @ValueSource(strings = {"rede", "cielo", "pix", "stripe", "adyen", "cybersource"})
  void noIdOrSecretPassesAsTwoPastedLines(String name) {
    AdapterType type =
        AdapterType.all().stream().filter(each -> each.name().equals(name)).findAny().orElseThrow();
    Adapter adapter =
        type.create(new AdapterType.Setup(false, type.defaultUrls(false), type.defaultOptions()));

    assertThat(adapter.credentials())
        .filteredOn(field -> field.role() != Credentials.Role.SETTING)
        .isNotEmpty()
        .allSatisfy(
            field -> {
              Credentials pasted = new Credentials(Map.of(field.name(), new Secret("one\ntwo")));
              assertThat(adapter.credentialForms()).anyMatch(form -> form.isBrokenBy(pasted));
            });
  }
}
