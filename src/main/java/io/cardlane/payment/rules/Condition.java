package io.cardlane.payment.rules;

import io.cardlane.model.Alert;
import java.time.Instant;

/**
 * Something about a payment that needs a person for as long as it lasts.
 *
 * @param name changes with what a person must know, so that a handled alert hides nothing new
 * @param from when its alert opens
 */
record Condition(String name, Alert alert, Instant from, String message) {}
