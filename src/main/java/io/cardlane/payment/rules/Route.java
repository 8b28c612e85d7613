package io.cardlane.payment.rules;

import io.cardlane.acquirer.Account;
import io.cardlane.model.PaymentMethod;
import java.util.List;

/** Sends these methods, all of which the account's adapter declares, to this account. */
public record Route(List<PaymentMethod> methods, Account account) {}
