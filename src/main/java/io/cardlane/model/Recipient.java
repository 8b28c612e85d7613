package io.cardlane.model;

import java.math.BigDecimal;

/** One party's share of a split payment. VTEX may send negative amounts, so these are not Money. */
public record Recipient(
    String id,
    String name,
    String documentType,
    String document,
    String role,
    BigDecimal amount,
    BigDecimal commission,
    boolean paysProcessingFee,
    boolean liableForChargebacks) {}
