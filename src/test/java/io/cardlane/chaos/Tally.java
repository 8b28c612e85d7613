package io.cardlane.chaos;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.audit.AuditEvent;
import io.cardlane.audit.AuditFilter;
import io.cardlane.audit.AuditLog;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.model.Lane;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.payment.PaymentView;
import io.cardlane.sandbox.Books;
import io.cardlane.sandbox.CallKind;
import io.cardlane.sandbox.Sandbox;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;

/** Holds the acquirers' books against what the Gateway was told, and both against the ledger. */
final class Reckoning {
  enum Kind {
    DOUBLED,
    LOST,
    UNKNOWN,
    CONTRADICTED,
    UNAUDITED
  }

  /**
   * @param story null if it is about no one payment
   */
  record Finding(Kind kind, Story story, String message) {}

  private static final List<CallKind> MOVE_MONEY =
      List.of(CallKind.AUTHORIZE, CallKind.CAPTURE, CallKind.CANCEL, CallKind.REFUND);

  final List<Finding> findings = new ArrayList<>();
  private final Sandbox sandbox;
  private final PaymentDesk desk;

  Reckoning(Sandbox sandbox, Ledger ledger, List<Story> stories) {
    this.sandbox = sandbox;
    this.desk = new PaymentDesk(ledger.payments(), ledger.audit(), Clock.systemUTC());
    Map<String, Integer> audited = auditedCalls(ledger.auditLog());
    Books accounted = Books.EMPTY;
    for (Story story : stories) {
      Books books = sandbox.books(story.purchase.paymentId());
      accounted = accounted.plus(books);
      compare(story, books);
      int arrived =
          MOVE_MONEY.stream()
              .mapToInt(kind -> sandbox.faults().calls(story.purchase.paymentId(), kind))
              .sum();
      if (arrived > audited.getOrDefault(story.purchase.paymentId(), 0)) {
        findings.add(
            new Finding(
                Kind.UNAUDITED,
                story,
                arrived + " calls reached the acquirer, and the audit log has fewer"));
      }
    }
    Books all = sandbox.rede().total().plus(sandbox.pix().total());
    // An unfinished payment may own a Pix charge that the Gateway has not heard of yet.
    if (count(Kind.UNKNOWN) == 0 && all.standing() != accounted.standing()) {
      findings.add(
          new Finding(
              Kind.DOUBLED,
              null,
              "charges that belong to no payment: " + all + " against " + accounted));
    }
    ledger
        .auditLog()
        .verify()
        .faults()
        .forEach(fault -> findings.add(new Finding(Kind.UNAUDITED, null, fault.message())));
  }

  long count(Kind kind) {
    return findings.stream().filter(finding -> finding.kind() == kind).count();
  }

  /** The finding, with both sides' account of the payment. */
  String explain(Finding finding) {
    StringJoiner text = new StringJoiner("\n    ").add(finding.kind() + " " + finding.message());
    if (finding.story() != null) {
      text.add(
          finding.story().purchase
              + (finding.story().isPix() ? " by Pix" : " by card")
              + ", as the Gateway saw it:");
      finding.story().log.forEach(line -> text.add("  " + line));
      text.add("and in the ledger:");
      view(finding.story())
          .ifPresent(view -> view.timeline().forEach(entry -> text.add("  " + entry)));
    }
    return text.toString();
  }

  private void compare(Story story, Books books) {
    story.hasVerdict();
    List<String> open =
        view(story).stream()
            .flatMap(view -> view.concerns().stream())
            .map(PaymentView.Concern::code)
            .toList();
    if (story.unfinished != null || open.contains("unknown") || books.refunding() > 0) {
      findings.add(
          new Finding(
              Kind.UNKNOWN,
              story,
              requireNonNullElse(story.unfinished, "still open: " + open + " " + books)));
      return;
    }
    boolean approved = story.verdicts.contains("approved");
    if (story.verdicts.size() > 1 && !story.cancelled) {
      findings.add(new Finding(Kind.CONTRADICTED, story, "both approved and denied"));
    }
    long held = approved && !story.cancelled && story.settled == 0 ? story.amount : 0;
    // A Pix that was paid and then cancelled comes back as a refund that the Gateway never asked
    // for.
    long returned = story.isPix() && story.cancelled ? Math.min(books.captured(), story.amount) : 0;
    Books told = new Books(1, held, story.settled + returned, story.refunded.get() + returned, 0);
    String message = "the Gateway was told " + told + " and the acquirer has " + books;
    if (books.charges() > 1
        || books.held() > told.held()
        || books.captured() > told.captured()
        || books.refunded() > told.refunded()) {
      findings.add(new Finding(Kind.DOUBLED, story, message));
    } else if (books.held() < told.held()
        || books.captured() < told.captured()
        || books.refunded() < told.refunded()) {
      findings.add(new Finding(Kind.LOST, story, message));
    }
  }

  private Optional<PaymentView> view(Story story) {
    return desk.show(new PaymentKey(Sandbox.MERCHANT, story.purchase.paymentId())).blockOptional();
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
