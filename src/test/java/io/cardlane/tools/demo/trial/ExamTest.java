package io.cardlane.tools.demo.trial;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.cli.Run;
import io.cardlane.sandbox.wire.Loopback;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.sandbox.wire.WireServer;
import io.cardlane.yaml.TextFile;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import reactor.core.publisher.Mono;

/** What {@code sandbox pay} makes of a sound mapping, and of the same with one small mistake. */
class ExamTest {
  private static final String KEY = "made-up-key-51c7";
  private static final String SOUND = TextFile.bundled(ExamTest.class, "lenient.yaml");

  /**
   * Each row: the first place of this text | becomes this | the first step to fail | the blamed
   * line holds this | the advice. A \n stands for a new line.
   */
  private static final String MISTAKES =
      """
      approved: .status == "authorized"  | approved: $status == 200          | decline | $status == 200 | holds for a decline too
      approved: .status == "authorized"  | approved: .status == "authorised" | authorise | "authorised" | no rule holds
      amount: $amount.minor              | amount: $amount.major             | authorise | $amount.major | its unit
      amount: $amount.minor              | amount: ($amount.minor * 100)     | authorise | * 100 | asked for 20.99 BRL, and the acquirer states 2099.00 BRL
      currency: $amount.currency         | currency: USD                     | authorise | POST /charges | speaks of USD
      capture: false                     | captur: false                     | authorise | "authorized" | no rule holds
      Idempotency-Key: $reference        | Idempotency-Key: $orderId         | authorise another | $orderId | must be $reference
      where: .reference == $reference    | where: .referense == $reference   | look up | .referense | check its field names
      reference={$reference}\\n  list: .charges\\n  where: .reference == $reference | ref={$reference}\\n  list: .charges\\n  where: .amount > 0 | look up an unsent payment | .amount > 0 | fits something else
      ["authorized", "captured"]         | ["authorized", "captured", "declined"] | look up the declined payment | "captured", "declined" | holds for a declined payment too
      json: {amount: $amount.minor}      | json: {value: $amount.minor}      | capture | {value: | check this field's name
      approved: .captured_amount > 0     | approved: .amount > 0             | look up an unsent capture | .amount > 0 | holds before anything was done
      {amount: $amount.minor, reference  | {value: $amount.minor, reference  | refund | {value: | asked for 3.12 BRL, and the acquirer states 16.64 BRL
      {id: .id, minorAmount: .amount}    | {id: .type, minorAmount: .amount} | look up the refund | where: .amount | the same id as its call
      where: .amount == $amount.minor    | where: .amout == $amount.minor    | look up the refund | .amout | check its field names
      approved: .status == "done"        | approved: .type == "refund"       | refund too much | .type == | holds for a refusal too
      minor and .type == "refund"        | minor                             | look up an unsent full refund | where: .amount | fits something else
      approved: .status == "voided"      | approved: $status == 202          | cancel | $status == 202 | make this rule pending
      {pending: .status == "waiting", pix: .qr} | {approved: .status == "waiting"} | make a Pix | {approved: | an unpaid payment is pending
      """;

  private static Loopback loopback;
  @TempDir static Path folders;

  /** A deployment as init writes it, with an acquirer of its own. */
  private static final class Sitting {
    final LenientAcquirer acquirer = new LenientAcquirer();
    final Path folder;
    final Path mapping;
    final Run run;

    Sitting(String text, String... options) {
      try (WireServer server = loopback.serve(request -> Mono.just(acquirer.answer(request)))) {
        folder = Files.createTempDirectory(folders, "exam");
        Run.of("init", folder, "--acquirer", "mapping", "--url", "api=" + server.url());
        loopback.authority().writeCertificate(folder.resolve("config/ca.pem"));
        mapping = Files.writeString(folder.resolve("config/mapping.yaml"), text);
        Files.writeString(
            settings(),
            Files.readString(settings())
                    .replaceAll("methods: \\[.*]", "methods: [Visa, Pix]")
                    .replace("${ACQUIRER_MERCHANT_ID}", "shop-7")
                    .replace("${ACQUIRER_API_KEY}", KEY)
                + "\ntrust: [ca.pem]\n");
        cardlane("allowlist", "suggest", "--out", folder + "/allowlist/allowlist.yaml");
        run =
            cardlane(
                Stream.concat(Stream.of("sandbox", "pay", "--json"), Stream.of(options))
                    .toArray(String[]::new));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    Run cardlane(String... command) {
      return Run.of(Stream.concat(Stream.of(command), Stream.of("--config", settings())).toArray());
    }

    List<JsonNode> steps(String verdict) {
      return WireResponse.parse(run.out())
          .path("steps")
          .valueStream()
          .filter(step -> step.path("verdict").asText().equalsIgnoreCase(verdict))
          .toList();
    }

    List<String> names(String verdict) {
      return steps(verdict).stream().map(step -> step.path("name").asText()).toList();
    }

    private Path settings() {
      return folder.resolve("config/cardlane.yaml");
    }
  }

  @BeforeAll
  static void start() {
    loopback = new Loopback();
  }

  @AfterAll
  static void stop() {
    loopback.close();
  }

  @Test
  void aSoundMappingPassesEveryStepAndItsRepliesBecomeItsTests() throws IOException {
    Sitting exam = new Sitting(SOUND, "--save");

    assertThat(exam.run.exit()).as(exam.steps("failed") + exam.run.err()).isZero();
    assertThat(exam.steps("skipped")).isEmpty();
    assertThat(exam.names("ok"))
        .contains(
            "look up an unsent payment",
            "refund an equal amount",
            "authorise another",
            "lose an authorisation's reply",
            "lose a capture's reply",
            "lose a cancel's reply",
            "lose a refund's reply",
            "decline",
            "refund the Pix",
            "amounts",
            "alerts");
    assertThat(exam.acquirer.charges())
        .as("nothing is left at the acquirer")
        .allMatch(charge -> charge.get("held_amount").asLong() == 0)
        .allMatch(charge -> charge.get("captured_amount").equals(charge.get("refunded_amount")));
    assertThat(exam.acquirer.charges().get(0).get("moves"))
        .filteredOn(move -> move.get("status").asText().equals("done"))
        .map(move -> move.get("amount").asInt())
        .containsExactly(1664, 312, 208, 208, 208, 728);

    String saved = Files.readString(exam.folder.resolve("config/mapping-tests/sandbox-visa.yaml"));
    assertThat(saved)
        .contains("411111******1111", "step: \"refund.lookUp\"", "000201pix")
        .doesNotContain("4111111111111111", LenientAcquirer.DECLINED_CARD, "\"737\"", KEY);
    assertThat(exam.run.err()).doesNotContain("Not saved");
    assertThat(exam.cardlane("mapping", "test").exit()).isZero();
    for (Mistake mistake : mistakes()) {
      Files.writeString(exam.mapping, mistake.mapping());
      // The saved 202 did end in a cancel, so no replay can tell that it might not have.
      assertThat(exam.cardlane("mapping", "test").exit())
          .as(mistake.wrong())
          .isEqualTo(mistake.wrong().contains("202") ? 0 : 1);
    }
  }

  @Test
  void whatCannotBeExaminedIsListedAndTheRestStillRuns() {
    String mapping =
        SOUND
            .replace(", declinedNumber: \"" + LenientAcquirer.DECLINED_CARD + "\"", "")
            .replace("  read: {minorAmount: .captured_amount}\n", "");

    Sitting exam = new Sitting(mapping, "--method", "Visa");

    assertThat(exam.run.exit()).isZero();
    assertThat(WireResponse.parse(exam.run.out()).path("notExamined"))
        .map(JsonNode::asText)
        .containsExactly("decline", "amounts", "other methods");
    assertThat(exam.names("ok")).contains("refund the rest", "lose a cancel's reply");
  }

  /** An exam mostly waits, so several are taken at once. */
  @TestFactory
  Stream<DynamicTest> aMistakeFailsWithItsLineAndItsLikelyCause() {
    ExecutorService hall = Executors.newFixedThreadPool(6);
    List<DynamicTest> tests =
        mistakes().stream()
            .map(
                mistake -> {
                  CompletableFuture<Sitting> exam =
                      CompletableFuture.supplyAsync(
                          () ->
                              new Sitting(
                                  mistake.mapping(),
                                  "--declined-holder",
                                  LenientAcquirer.DECLINED_HOLDER),
                          hall);
                  return DynamicTest.dynamicTest(
                      mistake.wrong(), () -> assertBlamed(mistake, exam.join()));
                })
            .toList();
    hall.shutdown();
    return tests.stream();
  }

  private static void assertBlamed(Mistake mistake, Sitting exam) {
    String text = mistake.mapping();
    long line = text.substring(0, text.indexOf(mistake.blamed()) + 1).lines().count();

    assertThat(exam.run.exit()).as(exam.run.err()).isOne();
    JsonNode first = exam.steps("failed").get(0);
    assertThat(first.path("name").asText() + ": " + first.path("detail").asText())
        .startsWith(mistake.step() + ": ")
        .contains("mapping.yaml:" + line + ": ", mistake.advice());
  }

  private record Mistake(String right, String wrong, String step, String blamed, String advice) {
    String mapping() {
      int at = SOUND.indexOf(right);
      return SOUND.substring(0, at) + wrong + SOUND.substring(at + right.length());
    }
  }

  private static List<Mistake> mistakes() {
    return MISTAKES
        .lines()
        .map(row -> row.translateEscapes().split(" *\\| "))
        .map(cells -> new Mistake(cells[0], cells[1], cells[2], cells[3], cells[4]))
        .toList();
  }
}
