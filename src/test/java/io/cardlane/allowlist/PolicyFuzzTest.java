package io.cardlane.allowlist;

import com.code_intelligence.jazzer.junit.FuzzTest;
import org.junit.jupiter.api.Tag;

@Tag("fuzz")
class PolicyFuzzTest {
  @FuzzTest(maxDuration = "15s")
  void anyFileGivesProblemsOrAPolicy(byte[] input) {
    Invariants.ofPolicy(input);
  }
}
