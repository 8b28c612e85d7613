package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/**
 * Every state in which the first release could leave a payment. The Gateway repeats its requests
 * after the upgrade, and outcomes.csv says how each payment must end.
 */
class ReleasedPaymentsTest extends Scenario {
  static final String OUTCOMES = "/payment/outcomes.csv";

  @ParameterizedTest
  @CsvFileSource(resources = OUTCOMES, delimiter = '|', numLinesToSkip = 1)
  void opensAndFinishes(String name, String status, String answers, String books, String alerts)
      throws IOException {
    ReleasedPayment released = ReleasedPayment.read(name);
    upgrade(released);
    assertThat(world.view().reference()).isEqualTo(released.row().reference());
    assertThat(world.view().timeline()).hasSize(released.sample().at("/document/timeline").size());

    pass(60);
    String got =
        released.repeatRequests(
            this::create,
            request ->
                await(
                    world.ask(
                        0,
                        respond ->
                            world.nodes[0].payments.operate(world.merchant, request, respond))));
    pass(3 * DAY);

    assertThat(List.of(world.view().status(), got, books(), String.join(" ", concerns())))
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

  private void upgrade(ReleasedPayment released) {
    use(released.style());
    world.network.skipped = Duration.between(Network.START, released.stoppedAt());
    world.disk.rows.put(ModelWorld.KEY, released.row());
    world.disk.values.put("webhook", released.parkedWebhooks());
    List.of(world.first, world.second).forEach(released::fill);
    released.undeliveredWebhooks().forEach(notice -> world.postWebhook(world.first, notice));
  }
}
