package io.cardlane.protocol.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DamagedRequestTest {
  private static final List<String> SPLINTERS =
      List.of(
          "{",
          "}",
          "[",
          "]",
          "\"",
          ",",
          ":",
          "null",
          "\\u0000",
          "4111111111111111",
          "1e-400",
          "{}",
          "[[]]",
          "\0\0");

  @Test
  void aDamagedRequestIsReadOrRefusedAndNeverQuoted() {
    Random random = new Random(7);
    for (int round = 0; round < 2000; round++) {
      StringBuilder body = new StringBuilder(CreateRequestTest.CARD_PAYMENT);
      int at = random.nextInt(body.length());
      body.replace(at, at + random.nextInt(12), SPLINTERS.get(random.nextInt(SPLINTERS.size())));
      ParserContract.check(body.toString().getBytes(UTF_8));
    }
  }
}
