package io.cardlane.cli;

/** Ends a command with a message on standard error and no stack trace. */
final class CommandFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int exitCode;

  private CommandFailure(int exitCode, String message) {
    super(message);
    this.exitCode = exitCode;
  }

  static CommandFailure usage(String message) {
    return new CommandFailure(Exit.USAGE, message);
  }

  static CommandFailure failed(String message) {
    return new CommandFailure(Exit.CHECK_FAILED, message);
  }

  int exitCode() {
    return exitCode;
  }
}
