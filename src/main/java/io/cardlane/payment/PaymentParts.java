package io.cardlane.payment;

import io.cardlane.audit.Audit;
import io.cardlane.egress.Egress;
import io.cardlane.ledger.KeyValueStore;
import io.cardlane.ledger.PaymentStore;
import io.cardlane.model.Alerts;
import io.cardlane.payment.rules.Answer;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * What payments are stored in and sent through.
 *
 * @param callbackBody writes an answer as the protocol's JSON
 * @param callbacksAreSigned by merchant, whether its callbacks carry the PSP's own VTEX keys
 */
public record PaymentParts(
    PaymentStore store,
    KeyValueStore values,
    Egress egress,
    Accounts accounts,
    Audit audit,
    Alerts alerts,
    Function<Answer, byte[]> callbackBody,
    Predicate<String> callbacksAreSigned) {}
