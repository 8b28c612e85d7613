package io.cardlane.review;

import java.util.Locale;

/** What a finding is about, the gravest first. The codes are stable. */
public enum Rule {
  INVALID_FILE(true, "A file has a mistake"),
  MISSING_ENTRY(true, "An adapter needs a call that no entry allows"),
  PUBLIC_WILDCARD(true, "A wildcard matches names that anyone can get"),
  METADATA_ADDRESS(true, "An entry reaches a cloud metadata service"),
  AUDIT_BROKEN(true, "The audit log fails its verification"),
  AUDIT_UNREAD(false, "The audit log could not be read"),
  NOT_IN_FORCE(false, "These files are not what the connector last enforced"),
  CERTIFICATE(false, "A certificate needs attention"),
  LOOK_ALIKE_HOST(false, "A host may imitate another"),
  TEST_HOST(false, "A live acquirer uses a test host"),
  ATTESTATION_EXPIRED(false, "An acquirer's PCI attestation has expired"),
  ATTESTATION_EXPIRING(false, "An acquirer's PCI attestation is about to expire"),
  ATTESTATION_MISSING(false, "No PCI attestation is on record for a card destination"),
  NEED_DENIED(false, "A deny entry cuts off an adapter"),
  EMPTY_LANE(false, "A lane that payments need has no entry"),
  REFUSED_CALLS(false, "Calls were refused"),
  WIDE_WILDCARD(false, "A wildcard is wider than an adapter needs"),
  PRIVATE_ADDRESS(false, "An entry reaches a loopback or private address"),
  ROOT_ONLY(false, "A deny entry covers only the root path"),
  SHADOWED(false, "An entry has no effect"),
  DUPLICATE(false, "Two entries mean the same"),
  NOT_NEEDED(false, "No configured adapter needs an entry"),
  REVIEW_OVERDUE(false, "A review is older than six months"),
  REVIEW_INCOMPLETE(false, "An entry lacks its reason, owner, approval or review date");

  private final boolean error;
  private final String title;

  Rule(boolean error, String title) {
    this.error = error;
    this.title = title;
  }

  boolean isError() {
    return error;
  }

  public String severity() {
    return error ? "error" : "warning";
  }

  public String title() {
    return title;
  }

  public String code() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
