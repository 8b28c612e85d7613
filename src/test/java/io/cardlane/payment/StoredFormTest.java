package io.cardlane.payment;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.cardlane.ledger.UnreadablePaymentException;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.state.Documents;
import io.cardlane.payment.state.Payment;
import io.cardlane.payment.state.References;
import io.cardlane.payment.state.TimelineEntry;
import io.cardlane.payment.state.UnreadableDocumentException;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The document, as nodes of other versions and damaged disks leave it. */
class StoredFormTest extends Scenario {
  private static final ObjectMapper JSON = new ObjectMapper();

  @Test
  void fieldsFromANewerNodeSurviveASaveAtEveryDepth() throws IOException {
    settled();
    world.first.script.add(REFUSED);
    refund("a", "30");
    List<String> places =
        List.of("", "/terms", "/operations/0", "/operations/1/attempt", "/acquirer/entries/1");
    change(document -> places.forEach(place -> document.withObject(place).put("newer", place)));

    assertThat(word(refund("a", "30"))).isEqualTo("30");
    JsonNode saved = document();
    assertThat(places).allMatch(place -> place.equals(saved.at(place + "/newer").textValue()));
    assertThat(saved.findValues("newer")).hasSameSizeAs(places);
    assertThat(ledger()).isEqualTo("0/100/30");
  }

  @Test
  void aPaymentOfALaterFormatIsSetAsideAndLeftAsItIs() throws IOException {
    create();
    change(document -> document.put("format", 3));
    JsonNode before = document();

    settle("s", "100");
    assertThat(world.failures()).singleElement().isInstanceOf(UnreadablePaymentException.class);
    assertThat(world.disk.setAside.get(ModelWorld.KEY)).contains("newer Cardlane");
    assertThat(document()).isEqualTo(before);
    assertThat(world.first.calls).containsExactly("authorize");
  }

  @Test
  void theReasonForSettingAPaymentAsideQuotesNothingOfIt() {
    assertThatThrownBy(() -> Documents.read("{\"format\":2,\"createdAt\":secret-word}"))
        .isInstanceOf(UnreadableDocumentException.class)
        .hasNoCause()
        .hasMessageNotContaining("secret");
  }

  @Test
  void referencesNeverChange() {
    assertThat(References.ofPayment(ModelWorld.KEY)).isEqualTo("XVPO200YS8QCWJM5");
    assertThat(References.ofOperation(ModelWorld.KEY, OperationKind.REFUND, "request a", 1))
        .isEqualTo("WHVVWOLPZGFR04NR");
    settled();
    refund("a", "30");
    assertThat(world.first.performed.get(1).reference()).isEqualTo("WHVVWOLPZGFR04NR");
  }

  @Test
  void referencesBeginWithALetterAndDependOnWhereTheMerchantsNameEnds() {
    assertThat(
            IntStream.range(0, 2000)
                .mapToObj(n -> References.ofPayment(new PaymentKey("m", "p" + n))))
        .doesNotHaveDuplicates()
        .allMatch(reference -> reference.matches("[A-Z][A-Z0-9]{15}"));
    assertThat(References.ofPayment(new PaymentKey("ab", "c")))
        .isNotEqualTo(References.ofPayment(new PaymentKey("a", "bc")));
  }

  @Test
  void aLongTimelineKeepsItsStartAndItsEnd() {
    Payment payment = new Payment("R", Instant.EPOCH);
    IntStream.range(0, 150)
        .forEach(n -> payment.add(new TimelineEntry(Instant.EPOCH, "" + n, "", null, List.of())));

    assertThat(payment.timeline())
        .hasSize(100)
        .map(TimelineEntry::step)
        .containsSequence("19", "70")
        .endsWith("149");
  }

  @Test
  void theLastHundredEventsAreRemembered() {
    Payment payment = new Payment("R", Instant.EPOCH);
    IntStream.rangeClosed(0, 100).forEach(n -> assertThat(payment.addEvent("e" + n)).isTrue());

    assertThat(payment.addEvent("e1")).isFalse();
    assertThat(payment.addEvent("e0")).isTrue();
  }

  private ObjectNode document() throws IOException {
    return (ObjectNode) JSON.readTree(world.disk.rows.get(ModelWorld.KEY).document());
  }

  private void change(Consumer<ObjectNode> edit) throws IOException {
    ObjectNode document = document();
    edit.accept(document);
    PaymentRow row = world.disk.rows.get(ModelWorld.KEY);
    world.disk.rows.put(
        row.key(),
        new PaymentRow(
            row.key(),
            row.version() + 1,
            row.reference(),
            row.orderId(),
            row.transactionId(),
            row.acquirerId(),
            row.dueAt(),
            row.attentionSince(),
            row.finishedAt(),
            document.toString()));
  }
}
