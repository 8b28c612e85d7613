package io.cardlane.protocol.request;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cardlane.model.Extras;
import io.cardlane.model.OperationKind;
import io.cardlane.payment.rules.OperationRequest;
import io.cardlane.payment.rules.RefusedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FollowUpRequestTest {
  @Test
  void aCancelNeedsNothingButItsUrl() {
    assertThat(
            read(
                OperationKind.CANCEL,
                "{\"requestId\": 1234, \"authorizationId\": \"null\", \"tid\": \"\"}"))
        .isEqualTo(
            new OperationRequest(OperationKind.CANCEL, "P1", "1234", null, false, Extras.NONE));
    assertThat(
            read(OperationKind.CANCEL, "{\"tid\": \"7\", \"authorizationId\": null}")
                .namesAuthorization())
        .isTrue();
  }

  @Test
  void settlementsWithNoRequestIdAreToldApartByTheirValue() {
    String first = read(OperationKind.CAPTURE, "{\"value\": \"29,90\"}").requestId();

    assertThat(read(OperationKind.CAPTURE, "{\"value\": 29.9}").requestId()).isEqualTo(first);
    assertThat(read(OperationKind.CAPTURE, "{\"value\": 10}").requestId()).isNotEqualTo(first);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      {"requestId": "r"}                                | value is required
      {"requestId": "r", "value": 0}                    | value must be more than zero
      {"requestId": "r", "value": -2}                   | value is negative
      {"value": 2}                                      | requestId is required
      {"requestId": "r", "value": 2, "paymentId": "P2"} | paymentId differs from the one in the URL
      []                                                | not a JSON object
      """)
  void aMistakenRefundIsRefusedByName(String body, String message) {
    assertThatThrownBy(() -> read(OperationKind.REFUND, body))
        .isInstanceOf(RefusedException.class)
        .hasMessageContaining(message);
  }

  private static OperationRequest read(OperationKind kind, String body) {
    return FollowUpRequest.read("P1", body.getBytes(UTF_8)).toOperation(kind);
  }
}
