package io.cardlane.reconcile.statement;

import io.cardlane.payment.rules.StatementRow;
import org.jspecify.annotations.Nullable;

/**
 * A row, with where it stands and whose it is.
 *
 * @param id what the statement calls the charge
 * @param reference ours, where the statement has a column for it
 */
public record StatementLine(long number, String id, @Nullable String reference, StatementRow row) {}
