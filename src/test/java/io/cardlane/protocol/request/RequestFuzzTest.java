package io.cardlane.protocol.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs in a JVM of its own, since Jazzer instruments all of it: see docs/protocol.md. */
@Tag("fuzz")
class RequestFuzzTest {
  static Stream<byte[]> seeds() {
    return Stream.of(
            CreateRequestTest.CARD_PAYMENT,
            "{\"paymentId\":\"P1\",\"requestId\":\"r\",\"value\":\"29,90\",\"tid\":\"7\"}",
            "{\"applicationId\":\"vtex\",\"returnUrl\":\"https://store.example/?authorizationCode=\"}")
        .map(seed -> seed.getBytes(UTF_8));
  }

  @MethodSource("seeds")
  @FuzzTest(maxDuration = "15s")
  void anyBodyIsReadOrRefusedAndNeverQuoted(byte[] body) {
    ParserContract.check(body == null ? new byte[0] : body);
  }
}
