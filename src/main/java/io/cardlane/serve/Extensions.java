package io.cardlane.serve;

import io.cardlane.egress.Egress;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * What the code that starts a connector adds to its settings.
 *
 * @param wrapEgress lets it watch the outbound calls
 */
record Extensions(UnaryOperator<Egress> wrapEgress, List<AlertListener> alertListeners) {}
