package io.cardlane.allowlist;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.model.Lane;
import io.cardlane.review.Diff;
import io.cardlane.review.Lint;
import io.cardlane.review.Reviewed;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * What must hold for any input at all. The fuzzer looks for a breach, and plain tests replay its
 * seeds.
 */
final class Invariants {
  private static final Policy POLICY =
      new Policy(
          List.of(
              Entry.allow("api", Lane.DIRECT, "https://api.acquirer.example/v2/**", List.of("GET")),
              Entry.allow("stores", Lane.DIRECT, "https://*.gateway.example/pay/*", List.of("GET")),
              Entry.deny("old", "https://api.acquirer.example/v2/old/**")));
  private static final Pattern PERMITTED =
      Pattern.compile(
          "api\\.acquirer\\.example/v2(?!(?i:/old[. ]*(/|$)))(/.*)?|[^./]+\\.gateway\\.example/pay/[^/]+");

  private Invariants() {}

  /** A URL is refused, or allowed just when the JDK's parser also finds it inside the policy. */
  static void ofUrl(byte[] input) {
    String text = new String(input, UTF_8);
    Target target;
    try {
      target = Target.parse(text);
    } catch (MalformedUrlException refused) {
      return;
    }
    assertThat(Target.parse(target.url()).url()).isEqualTo(target.url());
    assertThat(text).endsWith(target.pathAndQuery().substring(1));
    URI uri;
    try {
      uri = new URI(text).normalize();
    } catch (URISyntaxException stricterThanServers) {
      return;
    }
    String host = uri.getAuthority().toLowerCase(Locale.ROOT).replaceFirst(":443$", "");
    boolean inside =
        uri.getScheme().equalsIgnoreCase("https")
            && PERMITTED.matcher(host + uri.getPath()).matches();
    assertThat(POLICY.decide(Lane.DIRECT, "GET", target).allowed()).as(text).isEqualTo(inside);
  }

  /**
   * A file gives problems or a policy, never an exception, and the reviewer's tools take any
   * policy.
   */
  static void ofPolicy(byte[] input) {
    PolicyFiles.Reading reading = Reviewed.read(new String(input, UTF_8));
    Policy policy = reading.policy();
    for (Entry entry : policy.entries()) {
      assertThat(UrlPattern.parse(entry.url().toString())).isEqualTo(entry.url());
      assertThat(
              entry.allows()
                  && entry.url().scheme().equals("http")
                  && !entry.addresses().isLoopbackOnly())
          .isFalse();
    }
    assertThat(Lint.check(reading, List.of(), Reviewed.TODAY).errors())
        .hasSizeGreaterThanOrEqualTo(Set.copyOf(reading.problems()).size());
    assertThat(Diff.between(policy, policy).widens()).isFalse();
  }
}
