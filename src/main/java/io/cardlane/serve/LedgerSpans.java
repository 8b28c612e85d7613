package io.cardlane.serve;

import static io.micrometer.observation.contextpropagation.ObservationThreadLocalAccessor.KEY;

import com.google.common.reflect.Reflection;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.PaymentRow;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.lang.reflect.InvocationTargetException;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Gives each read and write of a traced request a span. Background polling has none. */
record LedgerSpans(ObservationRegistry observations) {
  /** The store itself while tracing is off. */
  <T> T around(Class<T> type, T store) {
    if (observations.isNoop()) {
      return store;
    }
    return Reflection.newProxy(
        type,
        (proxy, method, arguments) -> {
          try {
            Object result = method.invoke(store, arguments);
            return result instanceof Mono<?> work
                ? traced(work, method.getName(), arguments == null ? null : paymentOf(arguments[0]))
                : result;
          } catch (InvocationTargetException thrown) {
            throw thrown.getTargetException();
          }
        });
  }

  private <T> Mono<T> traced(Mono<T> work, String operation, @Nullable PaymentKey payment) {
    return Mono.deferContextual(
        caller -> {
          if (!caller.hasKey(KEY)) {
            return work;
          }
          Observation span =
              Observation.createNotStarted("cardlane.ledger", observations)
                  .parentObservation(caller.get(KEY))
                  .contextualName("ledger " + operation);
          if (payment != null) {
            span.highCardinalityKeyValue("merchant", payment.merchant())
                .highCardinalityKeyValue("paymentId", payment.paymentId());
          }
          // The failure's own message may name the database and its user.
          return Mono.using(
              span::start,
              started -> work.doOnError(failure -> span.error(new Failed())),
              Observation::stop);
        });
  }

  private static @Nullable PaymentKey paymentOf(@Nullable Object argument) {
    if (argument instanceof PaymentRow row) {
      return row.key();
    }
    return argument instanceof PaymentKey key ? key : null;
  }

  private static final class Failed extends RuntimeException {
    private static final long serialVersionUID = 1;

    Failed() {
      super("the ledger failed", null, false, false);
    }
  }
}
