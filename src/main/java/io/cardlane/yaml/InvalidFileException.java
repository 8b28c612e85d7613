package io.cardlane.yaml;

import java.util.List;
import java.util.stream.Collectors;

/** Mistakes in the user's files. The message lists them, one a line, and is fit to print. */
public final class InvalidFileException extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int MAX_LISTED = 100;

  private final transient List<Problem> problems;

  public InvalidFileException(List<Problem> problems) {
    super(describe(problems));
    this.problems = List.copyOf(problems);
  }

  public InvalidFileException(String file, int line, String message) {
    this(List.of(new Problem(file, line, message)));
  }

  public List<Problem> problems() {
    return problems;
  }

  private static String describe(List<Problem> problems) {
    String listed =
        problems.stream()
            .limit(MAX_LISTED)
            .map(Problem::toString)
            .collect(Collectors.joining("\n"));
    int more = problems.size() - MAX_LISTED;
    return more > 0 ? listed + "\nand " + more + " more" : listed;
  }
}
