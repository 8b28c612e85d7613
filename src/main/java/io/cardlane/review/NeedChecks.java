package io.cardlane.review;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.allowlist.AddressSpace;
import io.cardlane.allowlist.Cidr;
import io.cardlane.allowlist.Entry;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.UrlPattern;
import io.cardlane.model.Lane;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Looks for calls that lack an entry, and entries that lack a call. */
final class NeedChecks {
  private static final Pattern TEST_NAME =
      Pattern.compile(
          "sandbox|homolog|staging|localhost|(^|[.-])(api)?(test|teste|hml|hmg|uat|qa|dev|stg|sbx|mock|h)\\d*([.-]|$)");

  private final Policy policy;
  private final Coverage coverage;
  private final Consumer<Finding> found;

  NeedChecks(Policy policy, Collection<Acquirer> acquirers, Consumer<Finding> found) {
    this.policy = policy;
    this.coverage = new Coverage(policy, acquirers);
    this.found = found;
  }

  void checkEntries() {
    for (Entry entry : policy.entries()) {
      List<Need> needs = coverage.touchedBy(entry);
      if (!entry.allows()) {
        needs.forEach(
            need ->
                found.accept(
                    Finding.on(
                        entry,
                        Rule.NEED_DENIED,
                        need.describe() + ", which this entry refuses in whole or in part")));
        continue;
      }
      needs.stream()
          .filter(need -> need.acquirer().live() && looksLikeTest(need.url()))
          .forEach(
              need ->
                  found.accept(
                      Finding.on(
                          entry,
                          Rule.TEST_HOST,
                          need.acquirer().name()
                              + " is live, but "
                              + need.url().host()
                              + " looks like a test host; correct its urls or its environment")));
      boolean forVtex =
          entry.lane() == Lane.CALLBACK || (entry.lane() == Lane.PROXY && takesCards());
      if (needs.isEmpty() && !forVtex) {
        found.accept(
            Finding.on(
                entry, Rule.NOT_NEEDED, "no configured adapter makes this call; remove the entry"));
      }
    }
  }

  void checkGaps(String folder) {
    for (Need need : coverage.gaps()) {
      found.accept(
          Finding.about(
              folder,
              Rule.MISSING_ENTRY,
              need.describe() + "; 'allowlist suggest --missing' prints the entry to add"));
    }
    if (takesCards() && isEmpty(Lane.PROXY)) {
      found.accept(
          Finding.about(
              folder,
              Rule.EMPTY_LANE,
              "no entry is on the proxy lane, so every card payment is refused; see 'allowlist suggest --missing'"));
    }
    if (isEmpty(Lane.CALLBACK)) {
      found.accept(
          Finding.about(
              folder,
              Rule.EMPTY_LANE,
              "no entry is on the callback lane, so late results wait for the Gateway's retries; see 'allowlist suggest --missing'"));
    }
  }

  private boolean takesCards() {
    return coverage.needs().stream().anyMatch(need -> need.lane() == Lane.SECURE);
  }

  private boolean isEmpty(Lane lane) {
    return policy.allowEntries().stream().noneMatch(entry -> entry.lane() == lane);
  }

  private static boolean looksLikeTest(UrlPattern url) {
    return TEST_NAME.matcher(url.host()).find()
        || url.address().map(Cidr::of).filter(AddressSpace::isLoopback).isPresent();
  }
}
