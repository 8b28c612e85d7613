package io.cardlane.allowlist;

import com.code_intelligence.jazzer.junit.FuzzTest;
import org.junit.jupiter.api.Tag;

@Tag("fuzz")
class UrlFuzzTest {
  @FuzzTest(maxDuration = "15s")
  void theMatcherAgreesWithAnotherParser(byte[] input) {
    Invariants.ofUrl(input);
  }
}
