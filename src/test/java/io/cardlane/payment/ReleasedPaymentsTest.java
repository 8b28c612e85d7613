package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.model.Money;
import io.cardlane.payment.rules.OperationAnswer;
import io.cardlane.payment.rules.Order;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/**
 * Every state in which the first release could leave a payment. The Gateway repeats its requests
 * after the upgrade, and outcomes.csv says how each payment must end.
 */
class ReleasedPaymentsTest extends Scenario {
  private static final String OUTCOMES = "/payment/outcomes.csv";

  @ParameterizedTest
  @CsvFileSource(resources = OUTCOMES, delimiter = '|', numLinesToSkip = 1)
  void opensAndFinishes(String name, String status, String answers, String books, String alerts)
      throws IOException {
    ReleasedPayment released = ReleasedPayment.read(name);
    world = released.world();
    assertThat(world.view().reference()).isEqualTo(released.row().reference());
    assertThat(world.view().timeline()).hasSize(released.sample().at("/document/timeline").size());

    pass(60);
    List<String> got = new ArrayList<>();
    for (JsonNode request : released.sample().at("/gateway/requests")) {
      got.add(repeat(request, released.sample().at("/document/terms")));
    }
    pass(3 * DAY);

    assertThat(
            List.of(
                world.view().status(),
                String.join(" ", got),
                books(),
                String.join(" ", concerns())))
        .containsExactly(status, answers, books, Objects.toString(alerts, ""));
    assertThat(world.failures()).isEmpty();
    if (world.payment().hasTerms()) {
      assertThat(ledger()).isEqualTo(books);
    }
  }

  @Test
  void everySampleHasAnOutcome() throws IOException {
    assertThat(Files.readAllLines(Path.of("src/test/resources" + OUTCOMES)).stream().skip(1))
        .map(line -> line.split(" ")[0])
        .containsExactlyInAnyOrderElementsOf(ReleasedPayment.names());
  }

  private String repeat(JsonNode request, JsonNode terms) {
    String kind = request.get("kind").asText();
    if (kind.equals("create")) {
      Money amount = brl(terms.get("amount").asText().replace(" BRL", ""));
      boolean check = terms.get("verificationOnly").asBoolean();
      Order order = ModelWorld.order(terms.get("method").asText(), amount, 1, false, check);
      return create(order).status().name().toLowerCase(Locale.ROOT);
    }
    String id = request.get("requestId").asText();
    String value = request.path("value").asText(null);
    OperationAnswer answer =
        switch (kind) {
          case "settle" -> settle(id, value);
          case "refund" -> refund(id, value);
          default -> cancel(id, value);
        };
    return word(answer);
  }
}
