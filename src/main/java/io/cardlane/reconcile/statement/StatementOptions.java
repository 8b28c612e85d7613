package io.cardlane.reconcile.statement;

import io.cardlane.acquirer.StatementLayout.Column;
import io.cardlane.acquirer.StatementLayout.RowType;
import java.util.Currency;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the user says of a file.
 *
 * @param columns headings, in place of a layout's
 * @param types words of the type column, beside a layout's
 * @param everyRow the type, for a file with no such column
 * @param currency for a file with no such column
 * @param decimalMark null to take it from the amounts
 */
public record StatementOptions(
    Map<Column, String> columns,
    Map<String, RowType> types,
    @Nullable RowType everyRow,
    @Nullable Currency currency,
    @Nullable Character decimalMark) {}
