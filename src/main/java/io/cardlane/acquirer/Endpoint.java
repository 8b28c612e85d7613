package io.cardlane.acquirer;

import io.cardlane.model.Lane;

/** A call that an adapter may make. In the URL's path, {@code *} stands for one segment. */
public record Endpoint(Lane lane, String method, String url, String purpose) {}
