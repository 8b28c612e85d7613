package io.cardlane.cli;

/** The exit codes, the same for every command. */
public final class Exit {
  public static final int DONE = 0;
  public static final int CHECK_FAILED = 1;

  /** Wrong usage, or settings that cannot be read. */
  public static final int USAGE = 2;

  private Exit() {}
}
