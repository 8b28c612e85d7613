package io.cardlane.payment.state;

import io.cardlane.model.Hop;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One thing that happened to a payment, with the calls that it took. */
public record TimelineEntry(
    Instant at, String step, String outcome, @Nullable String detail, List<Hop> hops) {}
