package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.UNAVAILABLE;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.read.ListAppender;
import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Alert;
import io.cardlane.model.Outcome;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.LoggerFactory;

class AdapterFaultsTest extends EgressRig {
  private static final String CARD = "4111111111111111";

  private final ListAppender<ILoggingEvent> log = new ListAppender<>();

  @BeforeEach
  void readTheLog() {
    clock = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);
    Logger logger = (Logger) LoggerFactory.getLogger(AdapterFaults.class);
    log.start();
    logger.addAppender(log);
    logger.setAdditive(false);
    keep(
        () -> {
          logger.detachAppender(log);
          logger.setAdditive(true);
        });
  }

  static List<Throwable> faults() {
    return List.of(
        new IllegalStateException(CARD),
        new IOException(CARD),
        new NoSuchMethodError(CARD),
        new StackOverflowError(CARD),
        new AssertionError(CARD));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("faults")
  void aThrowWhileTheCallIsBuiltIsNotSent(Throwable fault) {
    Egress.Prepared prepared = egress().prepare(callAs(account), () -> raise(fault));

    assertThat(prepared.records()).isEmpty();
    assertNotSent(
        prepared.send(PATIENCE).block(PATIENCE).outcome(), UNAVAILABLE, "the adapter failed");
    assertReportedOnce(fault);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("faults")
  void aThrowOnTheReplyToAChargeIsUnknown(Throwable fault) {
    Outcome outcome = run(Exchange.send(chargeCall(), reply -> raise(fault)));

    assertThat(outcome)
        .isEqualTo(
            new Outcome.Unknown("the adapter failed with " + fault.getClass().getSimpleName()));
    assertReportedOnce(fault);
    assertThat(egress().state().breakers())
        .allMatch(lane -> lane.inFlight() == 0 && lane.failureRate() == 0);
  }

  @Test
  void aThrowBeforeAnyMoneyMovedIsNotSent() {
    Throwable fault = new IllegalStateException(CARD);

    assertNotSent(
        run(Exchange.send(DirectCall.query("GET", api("/v1/x")), reply -> raise(fault))),
        UNAVAILABLE,
        "the adapter failed");
    assertReportedOnce(fault);
  }

  @Test
  void aThrowInOAuthIsNotSentAndClosesTheRecord() {
    Throwable fault = new NoClassDefFoundError(CARD);
    Adapter broken =
        (Adapter)
            Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Adapter.class},
                (self, method, arguments) -> raise(fault));
    account = new Account(new Acquirer("bank", broken, false), account.credentials());
    Egress.Prepared prepared = egress().prepare(callAs(account), this::refund);

    assertNotSent(
        prepared.send(PATIENCE).block(PATIENCE).outcome(), UNAVAILABLE, "the adapter failed");

    assertReportedOnce(fault);
    assertThat(audited).singleElement().isInstanceOf(AuditEvent.Completed.class);
    egress().keepTokenFresh("store", account);
    assertThat(alerts).containsExactly(Alert.ADAPTER_FAILED, Alert.ADAPTER_FAILED);
    assertThat(fence.attempts).isEmpty();
  }

  @Test
  void aNullWhereAValueBelongsIsTheAdaptersFault() {
    for (Supplier<Exchange> faulty :
        List.<Supplier<Exchange>>of(
            () -> null,
            () -> Exchange.done(null),
            () ->
                Exchange.send(
                    DirectCall.command("POST", api("/v1/x")).header("Key", null),
                    EgressRig::read))) {
      assertNotSent(
          egress().run(callAs(account), faulty).block(PATIENCE).outcome(),
          UNAVAILABLE,
          "NullPointerException");
    }
    assertUnknown(run(Exchange.send(chargeCall(), reply -> null)), "NullPointerException");

    assertThat(alerts).hasSize(4).containsOnly(Alert.ADAPTER_FAILED);
  }

  @Test
  void causesAreLoggedEvenIfTheyFormALoop() {
    Throwable cause = new NumberFormatException(CARD);
    Throwable fault = new IllegalStateException(CARD, cause);
    cause.initCause(fault);

    egress().adapterFailed("bank", fault);

    assertReportedOnce(fault);
    assertThat(logged()).contains("NumberFormatException", cause.getStackTrace()[0].toString());
  }

  @Test
  void webhooksAndProbesCannotFloodTheLogOrHideAnotherFault() {
    OutboundCall probe = new OutboundCall("stranger", null, "probe", account, null);
    for (int i = 0; i < 50; i++) {
      egress().adapterFailed("bank", new IllegalArgumentException(CARD));
      egress().run(probe, () -> raise(new IllegalStateException(CARD))).block(PATIENCE);
    }

    assertThat(log.list).hasSize(2);
    assertThat(alerts).hasSize(100).containsOnly(Alert.ADAPTER_FAILED);
  }

  private void assertReportedOnce(Throwable fault) {
    assertThat(alerts).containsExactly(Alert.ADAPTER_FAILED);
    assertThat(log.list).hasSize(1);
    assertThat(log.list.get(0).getThrowableProxy().getStackTraceElementProxyArray())
        .hasSameSizeAs(fault.getStackTrace());
    assertThat(logged())
        .contains("bank", fault.getClass().getName(), fault.getStackTrace()[0].toString())
        .doesNotContain(CARD);
  }

  private String logged() {
    ILoggingEvent line = log.list.get(0);
    return line.getFormattedMessage() + ThrowableProxyUtil.asString(line.getThrowableProxy());
  }

  @SuppressWarnings("unchecked")
  private static <T, E extends Throwable> T raise(Throwable fault) throws E {
    throw (E) fault;
  }
}
