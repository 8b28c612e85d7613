package io.cardlane.payment.rules;

import io.cardlane.model.Extras;
import io.cardlane.model.OperationKind;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * A settlement, cancellation or refund that the Gateway asks for.
 *
 * @param value null only for a cancellation, where its unit is also in doubt
 * @param namesAuthorization whether it carries an {@code authorizationId} or a {@code tid}
 */
public record OperationRequest(
    OperationKind kind,
    String paymentId,
    String requestId,
    @Nullable BigDecimal value,
    boolean namesAuthorization,
    Extras extras) {}
