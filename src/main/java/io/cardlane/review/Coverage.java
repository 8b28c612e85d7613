package io.cardlane.review;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.yaml.InvalidFileException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/** Sets what the configured adapters need against what a policy allows. */
public final class Coverage {
  private final Policy policy;
  private final Policy allowing;
  private final List<Need> needs;
  private final Samples samples;

  public Coverage(Policy policy, Collection<Acquirer> acquirers) {
    this.policy = policy;
    this.allowing = new Policy(policy.allowEntries());
    this.needs = Need.of(acquirers);
    this.samples = Samples.of(policy.entries(), needs.stream().map(Need::url));
  }

  public List<Need> needs() {
    return needs;
  }

  /** The needs that no allow entry covers. A deny entry is a decision, so it leaves no gap. */
  public List<Need> gaps() {
    return needs.stream()
        .filter(
            need ->
                !samples.of(need.url()).stream()
                    .allMatch(url -> allowing.decide(need.lane(), need.method(), url).allowed()))
        .toList();
  }

  /**
   * @throws InvalidFileException with the entries to add, if there is a gap
   */
  public void require(Path folder) {
    List<Need> gaps = gaps();
    if (!gaps.isEmpty()) {
      String listed =
          gaps.stream().map(need -> "  " + need.describe() + "\n").collect(Collectors.joining());
      throw new InvalidFileException(
          folder.normalize().toString(),
          0,
          "no entry allows these calls:\n"
              + listed
              + "Add this under 'allow:' in a file of that folder:\n"
              + EntryYaml.items(Suggestions.forNeeds(gaps, policy)).stripTrailing());
    }
  }

  /** The needs for which this entry decides some or all of the calls. */
  public List<Need> touchedBy(Entry entry) {
    return needs.stream()
        .filter(need -> entry.coversLane(need.lane()) && entry.coversMethod(need.method()))
        .filter(
            need ->
                samples.within(need.url(), entry.url()).stream()
                    .anyMatch(url -> entry.matches(need.lane(), need.method(), url)))
        .toList();
  }

  Samples samples() {
    return samples;
  }
}
