package io.cardlane.chaos;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.audit.AuditEvent;
import io.cardlane.audit.AuditFilter;
import io.cardlane.audit.AuditLog;
import io.cardlane.chaos.Told.Position;
import io.cardlane.model.Lane;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.payment.PaymentView;
import io.cardlane.sandbox.Books;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Sandbox;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.TreeMap;

/** Compares the acquirers' books with what the Gateway was told, and counts what it finds. */
final class Tally {
  /** Each of these fails the run. */
  enum Kind {
    DIFFERS("differ with no alert"),
    UNKNOWN("unknown"),
    CONTRADICTED("contradicted"),
    UNAUDITED("unaudited");

    final String label;

    Kind(String label) {
      this.label = label;
    }
  }

  /**
   * @param payment null if it is about no one payment
   */
  record Finding(Kind kind, GatewayPayment payment, String message) {}

  private static final List<CallKind> MOVE_MONEY =
      List.of(CallKind.AUTHORIZE, CallKind.CAPTURE, CallKind.CANCEL, CallKind.REFUND);

  final List<Finding> findings = new ArrayList<>();

  /** How many payments have each alert open. */
  final Map<String, Integer> alerts = new TreeMap<>();

  /** One line for each payment that differs and has an alert open. */
  final List<String> alertedDifferences = new ArrayList<>();

  int neededAPerson;

  private final Sandbox sandbox;
  private final PaymentDesk desk;

  Tally(Sandbox sandbox, PaymentDesk desk) {
    this.sandbox = sandbox;
    this.desk = desk;
  }

  void add(GatewayPayment payment) {
    List<String> concerns =
        view(payment).stream()
            .flatMap(view -> view.concerns().stream())
            .map(PaymentView.Concern::code)
            .distinct()
            .toList();
    List<String> open = concerns.stream().filter(code -> !code.equals("unknown")).toList();
    Books books = sandbox.books(payment.id());
    Optional<String> difference = difference(payment);
    if (payment.told.isContradicted()) {
      findings.add(new Finding(Kind.CONTRADICTED, payment, "both approved and denied"));
    }
    if (concerns.contains("unknown")
        || books.refunding() > 0
        || (payment.unfinished != null && open.isEmpty())) {
      findings.add(
          new Finding(
              Kind.UNKNOWN,
              payment,
              requireNonNullElse(payment.unfinished, "still open: " + concerns + " " + books)));
    } else if (open.isEmpty()) {
      difference.ifPresent(how -> findings.add(new Finding(Kind.DIFFERS, payment, how)));
    } else {
      neededAPerson++;
      open.forEach(code -> alerts.merge(code, 1, Integer::sum));
      difference.ifPresent(how -> alertedDifferences.add(open + " " + payment + ": " + how));
    }
  }

  /** Finds money at the acquirers that none of these payments accounts for. */
  void addUnowned(List<GatewayPayment> payments) {
    Books owned =
        payments.stream()
            .map(payment -> sandbox.books(payment.id()))
            .reduce(Books.EMPTY, Books::plus);
    Books all = sandbox.rede().total().plus(sandbox.pix().total());
    // An unfinished payment may own a Pix charge that the Gateway has not heard of yet.
    if (count(Kind.UNKNOWN) == 0 && all.standing() != owned.standing()) {
      findings.add(
          new Finding(
              Kind.DIFFERS,
              null,
              "charges that belong to no payment: " + all + " against " + owned));
    }
  }

  void addUnaudited(AuditLog log, List<GatewayPayment> payments) {
    Map<String, Integer> audited = auditedCalls(log);
    for (GatewayPayment payment : payments) {
      int arrived =
          MOVE_MONEY.stream().mapToInt(kind -> sandbox.faults().calls(payment.id(), kind)).sum();
      if (arrived > audited.getOrDefault(payment.id(), 0)) {
        findings.add(
            new Finding(
                Kind.UNAUDITED,
                payment,
                arrived + " calls reached the acquirer, and the audit log has fewer"));
      }
    }
    log.verify()
        .faults()
        .forEach(fault -> findings.add(new Finding(Kind.UNAUDITED, null, fault.message())));
  }

  /** Whether it differs, and the connector has work on it planned before then. */
  boolean isBeingMended(GatewayPayment payment, Instant before) {
    return difference(payment).isPresent()
        && view(payment).map(PaymentView::nextWorkAt).filter(before::isAfter).isPresent();
  }

  long count(Kind kind) {
    return findings.stream().filter(finding -> finding.kind() == kind).count();
  }

  /** The finding, with both sides' account of the payment. */
  String explain(Finding finding) {
    String heading = finding.kind() + " " + finding.message();
    return finding.payment() == null ? heading : heading + history(finding.payment());
  }

  String history(GatewayPayment payment) {
    StringJoiner text = new StringJoiner("\n    ", "\n    ", "");
    text.add(payment + ", as the Gateway saw it:");
    payment.log.forEach(line -> text.add("  " + line));
    text.add("and in the ledger:");
    view(payment).ifPresent(view -> view.timeline().forEach(entry -> text.add("  " + entry)));
    return text.toString();
  }

  private Optional<String> difference(GatewayPayment payment) {
    payment.hasFinalStatus();
    Position expected = payment.told.expected();
    Position actual = Position.of(sandbox.books(payment.id()));
    return actual.equals(expected)
        ? Optional.empty()
        : Optional.of(
            "the Gateway was told "
                + payment.told
                + ", which leaves "
                + expected
                + "; the acquirer has "
                + actual);
  }

  private Optional<PaymentView> view(GatewayPayment payment) {
    return desk.show(payment.key()).blockOptional();
  }

  private static Map<String, Integer> auditedCalls(AuditLog log) {
    Map<String, Integer> calls = new HashMap<>();
    log.list(
        AuditFilter.ALL,
        record -> {
          if (record.event() instanceof AuditEvent.Call call
              && (call.lane() == Lane.SECURE || call.lane() == Lane.DIRECT)
              && !call.method().equals("GET")
              && !call.path().endsWith("/token")) {
            calls.merge(call.paymentId(), 1, Integer::sum);
          }
        });
    return calls;
  }
}
