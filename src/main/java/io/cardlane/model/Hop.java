package io.cardlane.model;

/**
 * One outbound call, as a payment's timeline shows it.
 *
 * @param destination method, host and, for acquirers, path; never a query or a proxy URL's path
 * @param result an HTTP status, or why there was none
 */
public record Hop(Lane lane, String destination, long millis, String result) {}
