package io.cardlane.egress;

/** Why a request got no reply. */
enum FailureKind {
  /** The allowlist, or a rule of the client, forbids it. */
  REFUSED,
  /** The token endpoint rejects the account's credentials. */
  UNAUTHORIZED,
  /** The cause is in this node, and says nothing about the acquirer. */
  HELD_BACK,
  /** No connection, or no token. */
  UNREACHABLE,
  /** The only kind after which the other side may have read the request. */
  LOST
}
