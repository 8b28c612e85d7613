package io.cardlane.allowlist;

import io.cardlane.model.Lane;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One rule of the allowlist.
 *
 * @param lane null on a deny entry that holds for every lane
 * @param methods empty on a deny entry that holds for every method
 */
public record Entry(
    String id,
    boolean allows,
    @Nullable Lane lane,
    UrlPattern url,
    List<String> methods,
    AddressRule addresses,
    String reason,
    Approval approval,
    Source source) {
  public static final List<String> METHODS =
      List.of("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS");

  public Entry {
    methods =
        List.copyOf(
            methods.stream().distinct().sorted(Comparator.comparing(METHODS::indexOf)).toList());
    approval = approval.equals(Approval.NONE) ? Approval.NONE : approval;
  }

  /** The review record. It never changes a decision. */
  public record Approval(
      @Nullable String owner,
      @Nullable String approvedBy,
      @Nullable LocalDate reviewedOn,
      @Nullable LocalDate aocExpiresOn) {
    public static final Approval NONE = new Approval(null, null, null, null);
  }

  public record Source(String file, int line) {
    public static final Source NONE = new Source("", 0);

    @Override
    public String toString() {
      return line == 0 ? file : file + ":" + line;
    }
  }

  /** An entry made in code. With no addresses, it permits public ones. */
  public static Entry allow(
      String id, Lane lane, String url, List<String> methods, String... addresses) {
    AddressRule rule =
        Stream.of(addresses)
            .map(AddressRule::parse)
            .reduce(AddressRule::or)
            .orElse(AddressRule.PUBLIC);
    return new Entry(
        id, true, lane, UrlPattern.parse(url), methods, rule, "", Approval.NONE, Source.NONE);
  }

  /** An entry made in code, for every lane and method. */
  public static Entry deny(String id, String url) {
    return new Entry(
        id,
        false,
        null,
        UrlPattern.parse(url),
        List.of(),
        AddressRule.NONE,
        "",
        Approval.NONE,
        Source.NONE);
  }

  public String laneLabel() {
    return lane == null ? "any" : lane.label();
  }

  public String methodsLabel() {
    return methods.isEmpty() ? "any" : String.join(", ", methods);
  }

  public boolean coversLane(Lane other) {
    return lane == null || lane == other;
  }

  public boolean coversMethod(String method) {
    return (!allows && methods.isEmpty()) || methods.contains(method);
  }

  /**
   * An allow entry means just what it spells; a deny entry also means what a server might take for
   * it.
   */
  public boolean coversPath(Target target) {
    return url.matchesPath(target, !allows);
  }

  public boolean matches(Lane lane, String method, Target target) {
    return coversLane(lane)
        && coversMethod(method)
        && url.port() == target.port()
        && url.scheme().equals(target.scheme())
        && url.matchesHost(target.host())
        && coversPath(target);
  }
}
