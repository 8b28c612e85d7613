package io.cardlane.tools.conformance;

/** Ends a case: the connector did something other than what the protocol asks. */
final class Mismatch extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final String expected;
  final String came;

  Mismatch(String expected, String came) {
    super("expected " + expected + ", came " + came, null, false, false);
    this.expected = expected;
    this.came = came;
  }

  static void unless(boolean holds, String expected, Object came) {
    if (!holds) {
      throw new Mismatch(expected, came.toString());
    }
  }
}
