package io.cardlane.acquirer;

import java.util.List;

/**
 * An acquirer's API for the URL that gets an account's webhooks. Payments make none of its calls.
 */
public interface WebhookRegistry {
  /** A deployment starts without allowlist entries for these. */
  List<Endpoint> endpoints();

  /** Approved if this URL is registered, Declined if another is, and Absent if none is. */
  Exchange check(Caller caller, String url);

  /** Replaces whatever is registered. Approved once that is done. */
  Exchange register(Caller caller, String url);
}
