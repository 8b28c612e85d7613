package io.cardlane.tools.demo.trial;

import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Credentials;
import io.cardlane.model.Secret;
import io.cardlane.sandbox.TestCard;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MasksTest {
  private static final AdapterType REDE =
      AdapterType.all().stream()
          .filter(type -> type.name().equals("rede"))
          .findFirst()
          .orElseThrow();
  private final Masks masks =
      new Masks(
          List.of(TestCard.VISA),
          new Account(
              new Acquirer(
                  "a",
                  REDE.create(
                      new AdapterType.Setup(false, REDE.defaultUrls(false), REDE.defaultOptions())),
                  false),
              new Credentials(
                  Map.of("clientId", new Secret("10001"), "clientSecret", new Secret("s3cr+t")))));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {"pan":4235647728025682,"code":"123","n":1}          | {"pan":"423564******5682","code":"***","n":1}
      {"a":[{"client_secret":"x"}],"m":"bad s3cr+t"}       | {"a":[{"client_secret":"***"}],"m":"bad ***"}
      {"cvv":"#vtex#token#abc1234#csc#"}                   | {"cvv":"[csc token]"}
      card%5Bnumber%5D=4235647728025682&card%5Bcvc%5D=999  | card[number]=423564******5682&card[cvc]=***
      n=%23vtex%23token%23abc1234%23number%23&k=s3cr%2Bt   | n=[number token]&k=***
      Card 4235 6477 2802 5682 is refused                  | Card 423564******5682 is refused
      {"broken":"4235647728025682","cvv":"123              | {"broken":"423564******5682","cvv":"***
      """)
  void cardsTokensAndSecretsAreHiddenInEveryKindOfBody(String body, String shown) {
    assertThat(masks.body(body)).isEqualTo(shown);
  }

  @Test
  void anAcquirerCannotWriteControlCodesToTheTerminal() {
    assertThat(masks.body("a\u001b[2J\r\nb")).isEqualTo("a [2J b");
  }
}
