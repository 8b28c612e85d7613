package io.cardlane.cli;

/** The exit codes, the same for every command. */
final class Exit {
  static final int DONE = 0;
  static final int CHECK_FAILED = 1;

  /** Wrong usage, or settings that cannot be read. */
  static final int USAGE = 2;

  private Exit() {}
}
