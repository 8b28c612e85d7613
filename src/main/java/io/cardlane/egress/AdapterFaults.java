package io.cardlane.egress;

import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import java.time.Clock;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.spi.LoggingEventBuilder;

/** Runs adapters' code, and reports what it throws. */
final class AdapterFaults {
  private static final Logger LOG = LoggerFactory.getLogger(AdapterFaults.class);

  private final Alerts alerts;
  private final Clock clock;
  private final Map<ThrowSite, Long> minuteLastLogged = new ConcurrentHashMap<>();

  private record ThrowSite(String acquirer, Class<?> type, @Nullable StackTraceElement frame) {}

  AdapterFaults(Alerts alerts, Clock clock) {
    this.alerts = alerts;
    this.clock = clock;
  }

  /**
   * Errors are caught too: Reactor lets a LinkageError or a StackOverflowError escape its chain,
   * which would leave the payment with no outcome.
   *
   * @throws CallFailure in place of whatever the adapter throws
   */
  <T> T catching(OutboundCall call, Supplier<T> adapterCode) {
    try {
      return adapterCode.get();
    } catch (CallFailure ours) {
      throw ours;
    } catch (Throwable fault) {
      String acquirer = call.account().acquirer().name();
      raiseAlert(acquirer, fault);
      if (call.paymentId() != null || isFirstThisMinute(acquirer, fault)) {
        LoggingEventBuilder line = LOG.atError().addKeyValue("merchant", call.merchant());
        log(
            call.paymentId() == null ? line : line.addKeyValue("paymentId", call.paymentId()),
            acquirer,
            fault);
      }
      throw new CallFailure(
          FailureKind.HELD_BACK, "the adapter failed with " + fault.getClass().getSimpleName());
    }
  }

  void report(String acquirer, Throwable fault) {
    raiseAlert(acquirer, fault);
    if (isFirstThisMinute(acquirer, fault)) {
      log(LOG.atError(), acquirer, fault);
    }
  }

  static Throwable withoutMessages(Throwable fault) {
    return new WithoutMessage(fault, Collections.newSetFromMap(new IdentityHashMap<>()));
  }

  private void raiseAlert(String acquirer, Throwable fault) {
    alerts.raise(Alert.ADAPTER_FAILED, summary(acquirer, fault) + "; the log has its stack");
  }

  /** Strangers can cause webhooks and probes, and must not be able to fill the log with stacks. */
  private boolean isFirstThisMinute(String acquirer, Throwable fault) {
    StackTraceElement top = Arrays.stream(fault.getStackTrace()).findFirst().orElse(null);
    Long minute = clock.instant().getEpochSecond() / 60;
    return !Objects.equals(
        minute, minuteLastLogged.put(new ThrowSite(acquirer, fault.getClass(), top), minute));
  }

  private static void log(LoggingEventBuilder line, String acquirer, Throwable fault) {
    line.setCause(withoutMessages(fault)).log(summary(acquirer, fault));
  }

  private static String summary(String acquirer, Throwable fault) {
    return "The adapter of " + acquirer + " failed with " + fault.getClass().getName();
  }

  /** A throwable's class, stack and causes. Its message may quote a card number or a secret. */
  private static final class WithoutMessage extends Exception {
    private static final long serialVersionUID = 1;
    private static final int MAX_CAUSES = 100;

    WithoutMessage(Throwable original, Set<Throwable> seen) {
      super(original.getClass().getName());
      setStackTrace(original.getStackTrace());
      seen.add(original);
      Throwable cause = original.getCause();
      if (cause != null && !seen.contains(cause) && seen.size() <= MAX_CAUSES) {
        initCause(new WithoutMessage(cause, seen));
      }
    }
  }
}
