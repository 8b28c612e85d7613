package io.cardlane.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReconcileOutputTest {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void progressGoesOnlyToATerminalsErrorStreamAndIsWipedAtTheEnd(boolean terminal) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();

    try (ReconcileOutput output =
        new ReconcileOutput(
            ReconcileOutput.Form.JSON, new PrintWriter(out), new PrintWriter(err), terminal)) {
      output.progress("payments", 5, 1200);
    }

    assertThat(out.toString()).isEmpty();
    assertThat(err.toString())
        .isEqualTo(terminal ? "5 of 1,200 payments\r" + " ".repeat(19) + "\r" : "");
  }
}
