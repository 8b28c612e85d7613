package io.cardlane.payment.rules;

import io.cardlane.acquirer.StatementLayout.RowType;
import io.cardlane.model.Money;
import org.jspecify.annotations.Nullable;

/**
 * One movement of a charge's money in a statement.
 *
 * @param id the movement's own, where the statement gives one
 */
public record StatementRow(RowType type, Money amount, @Nullable String id) {}
