package io.cardlane.ledger;

import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A payment on its way to disk, with what is committed along with it. */
record Save(
    PaymentRow row,
    List<Claim> claims,
    List<QueuedEvent> ifSaved,
    CompletableFuture<SaveResult> result) {}
