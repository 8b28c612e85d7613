package io.cardlane.review;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.PolicyFiles;
import io.cardlane.yaml.Problem;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Everything that {@code allowlist check} looks for. */
public final class Lint {
  private Lint() {}

  public static LintResult check(
      PolicyFiles.Reading reading, Collection<Acquirer> acquirers, LocalDate today) {
    List<Finding> found = new ArrayList<>();
    for (Problem problem : reading.problems()) {
      found.add(
          new Finding(
              Rule.INVALID_FILE,
              new Entry.Source(problem.file(), problem.line()),
              null,
              problem.message()));
    }
    Policy policy = reading.policy();
    Overlaps overlaps = new Overlaps(policy);
    for (Entry entry : policy.entries()) {
      DestinationChecks.check(entry, found::add);
      ApprovalChecks.check(entry, today, found::add);
      overlaps.finding(entry).ifPresent(found::add);
    }
    NeedChecks needs = new NeedChecks(policy, acquirers, found::add);
    needs.checkEntries();
    // An entry that could not be read is not missing, and saying so would bury the real mistake.
    if (reading.problems().isEmpty()) {
      needs.checkGaps(reading.folder());
    }
    return new LintResult(found);
  }
}
