package io.cardlane.console;

import io.cardlane.audit.AuditEvent;
import io.cardlane.audit.AuditRecord;
import io.cardlane.egress.EgressState;
import io.cardlane.ledger.LedgerUnavailableException;
import io.cardlane.ledger.UnreadablePayment;
import io.cardlane.model.Lane;
import io.cardlane.payment.PaymentView;
import io.cardlane.review.Rule;
import io.cardlane.review.report.Evidence;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The first page's data: what needs attention, and how each acquirer is doing. */
record Overview(
    boolean ledgerReady,
    List<PaymentView> payments,
    List<UnreadablePayment> unreadable,
    List<Refusal> refusals,
    List<Warning> expiring,
    List<Alerted> alerts,
    List<AcquirerState> acquirers) {
  record Refusal(Instant at, Lane lane, String destination, @Nullable String entry) {}

  record Warning(String code, String title, String message) {}

  record Alerted(Instant at, String code, String message) {}

  record AcquirerState(
      String name,
      List<Traffic.Tally> lastHour,
      List<EgressState.BreakerState> breakers,
      long validTokens,
      List<EgressState.TokenState> troubledTokens) {
    List<Chart> charts() {
      return Chart.of(lastHour);
    }
  }

  static final int PAYMENT_LIMIT = 50;
  private static final int LINE_LIMIT = 10;
  private static final Set<Rule> LAPSING =
      Set.of(
          Rule.INVALID_FILE,
          Rule.CERTIFICATE,
          Rule.ATTESTATION_EXPIRED,
          Rule.ATTESTATION_EXPIRING,
          Rule.REVIEW_OVERDUE);

  /** It is needed most when the ledger is down, so it then shows the rest. */
  static Mono<Overview> gather(Console.Parts parts, Traffic traffic) {
    return Mono.zip(
            parts
                .desk()
                .needingAttention(PAYMENT_LIMIT)
                .onErrorReturn(LedgerUnavailableException.class, List.of()),
            parts
                .ledger()
                .recentRefusals(LINE_LIMIT)
                .onErrorReturn(LedgerUnavailableException.class, List.of()))
        // After the payments, since listing those can set some aside.
        .zipWhen(
            lists ->
                parts
                    .ledger()
                    .payments()
                    .unreadable(PAYMENT_LIMIT)
                    .onErrorReturn(LedgerUnavailableException.class, List.of()))
        .publishOn(Schedulers.boundedElastic())
        .map(
            stored -> {
              Evidence evidence = parts.policyEvidence().get();
              return new Overview(
                  parts.ledger().ready(),
                  stored.getT1().getT1(),
                  stored.getT2(),
                  refusals(stored.getT1().getT2()),
                  evidence.findings().list().stream()
                      .filter(finding -> LAPSING.contains(finding.rule()))
                      .limit(LINE_LIMIT)
                      .map(
                          finding ->
                              new Warning(
                                  finding.rule().code(),
                                  finding.rule().title(),
                                  (finding.entry() == null ? "" : finding.entry() + ": ")
                                      + finding.message()))
                      .toList(),
                  parts.alerts().get().stream()
                      .collect(
                          Collectors.toMap(
                              Console.RaisedAlert::alert,
                              raised ->
                                  new Alerted(raised.at(), raised.alert().code(), raised.message()),
                              (newer, older) -> newer,
                              LinkedHashMap::new))
                      .values()
                      .stream()
                      .toList(),
                  acquirers(
                      evidence.acquirers().stream().map(each -> each.name()).toList(),
                      traffic.lastHour(),
                      parts.egress().get()));
            });
  }

  boolean calm() {
    return ledgerReady
        && payments.isEmpty()
        && unreadable.isEmpty()
        && refusals.isEmpty()
        && expiring.isEmpty()
        && alerts.isEmpty();
  }

  private static List<Refusal> refusals(List<AuditRecord> records) {
    List<Refusal> refusals = new ArrayList<>();
    for (AuditRecord record : records) {
      if (record.event() instanceof AuditEvent.Call call) {
        refusals.add(
            new Refusal(
                record.time(),
                call.lane(),
                call.method() + " " + call.host() + call.path(),
                call.entry()));
      }
    }
    return refusals;
  }

  private static List<AcquirerState> acquirers(
      List<String> names, Map<String, List<Traffic.Tally>> hour, EgressState egress) {
    List<AcquirerState> states = new ArrayList<>();
    for (String name : names) {
      List<EgressState.TokenState> tokens =
          egress.tokens().stream().filter(token -> token.acquirer().equals(name)).toList();
      states.add(
          new AcquirerState(
              name,
              hour.getOrDefault(name, Collections.nCopies(Traffic.MINUTES, Traffic.Tally.ZERO)),
              egress.breakers().stream()
                  .filter(breaker -> breaker.acquirer().equals(name))
                  .toList(),
              tokens.stream().filter(token -> token.expiresAt() != null).count(),
              tokens.stream().filter(token -> token.problem() != null).limit(LINE_LIMIT).toList()));
    }
    return states;
  }
}
