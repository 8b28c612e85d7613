package io.cardlane.acquirer.cybersource;

import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.SecureCall;
import java.util.function.Function;

/**
 * Authenticates a call. Cybersource is retiring HTTP Signature for JWT; this is where that goes.
 */
interface Signer {
  Exchange send(Caller caller, DirectCall call, Function<Reply, Exchange> next);

  Exchange send(Caller caller, SecureCall call, Function<Reply, Exchange> next);
}
