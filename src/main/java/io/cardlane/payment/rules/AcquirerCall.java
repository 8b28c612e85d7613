package io.cardlane.payment.rules;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.LookUp;
import io.cardlane.model.Outcome;
import io.cardlane.model.SecureProxy;
import io.cardlane.payment.state.Binding;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A conversation with the acquirer, on one account. */
public interface AcquirerCall extends NextCall {
  /** A look-up, with the id hidden, that must find what has just succeeded. */
  record KnownLookUp(LookUp kind, BiFunction<Adapter, Caller, Exchange> exchange) {}

  Binding binding();

  Exchange exchange(Adapter adapter, Caller caller);

  @Override
  default String step() {
    return LOOK_UP;
  }

  default @Nullable SecureProxy proxy() {
    return null;
  }

  /** Whether the Gateway waits for it, so that it must not leave once a failure was answered. */
  default boolean isForTheGateway() {
    return false;
  }

  /** The kind of look-up that it is, if an empty result would let something be sent again. */
  default @Nullable LookUp provesAbsenceOf() {
    return null;
  }

  /** How its success can show that the acquirer's look-up works. */
  default @Nullable KnownLookUp lookUpOfSuccess() {
    return null;
  }

  /** For a precaution: an adapter that has no such look-up has nothing to show against sending. */
  static Exchange absentIfUnsupported(Exchange lookUp) {
    return lookUp instanceof Exchange.Done done && done.outcome() instanceof Outcome.Unknown
        ? Exchange.done(new Outcome.Absent())
        : lookUp;
  }
}
