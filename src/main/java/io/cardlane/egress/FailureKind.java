package io.cardlane.egress;

/** Why a request got no reply. */
enum FailureKind {
  /** The allowlist forbids it. */
  REFUSED,
  /** It breaks a rule of the client, such as the one on line breaks in headers. */
  INVALID,
  /** Secure Proxy would not make a custom token. */
  REFUSED_BY_PROXY,
  /** The token endpoint rejects the account's credentials. */
  UNAUTHORIZED,
  /** The cause is in this node, and says nothing about the acquirer. */
  HELD_BACK,
  /** No connection, or no token. */
  UNREACHABLE,
  /** The only kind after which the other side may have read the request. */
  LOST
}
