package io.cardlane.acquirer;

import java.time.Instant;

/** The account that makes a call, and when. */
public record Caller(Credentials credentials, Instant now) {}
