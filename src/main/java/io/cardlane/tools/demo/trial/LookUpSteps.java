package io.cardlane.tools.demo.trial;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Operation;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.payment.rules.Findings;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The connector never looks up what it is sure of, so these steps ask in its place. */
final class LookUpSteps {
  private static final Pattern UNDONE =
      Pattern.compile("(?i):\\s*\"(?:cancell?ed|voided|reversed|released)\"");

  private final Examiner exam;
  private final AmountChecks amounts;
  private final Set<String> working = new HashSet<>();

  /** A refund from which the payment's id was read, in place of its own. */
  private @Nullable Dialogue misnamedRefund;

  LookUpSteps(Examiner exam, AmountChecks amounts) {
    this.exam = exam;
    this.amounts = amounts;
  }

  /** Whether this step's look-up has found something, so that a lost reply could be recovered. */
  boolean finds(String step) {
    return working.contains(step);
  }

  /** Finds an authorisation, first by our reference alone and then with the acquirer's id too. */
  Grade findPayment(Sale sale, Dialogue sent) {
    Charge unnamed = sale.unnamed(sale.reference);
    Charge named = sale.charge(Set.of());
    Grade hidden =
        find(sent, sale.amount, sent.id(), (adapter, caller) -> adapter.lookUp(caller, unnamed));
    if (!hidden.isOk()) {
      return hidden;
    }
    Dialogue found =
        exam.askUntil((adapter, caller) -> adapter.lookUp(caller, named), Dialogue::isAlive);
    if (!found.isAlive()) {
      return exam.late(
          "with the acquirer's id it is " + found.describe(), exam.advice.onFailure(found));
    }
    boolean taken = found.outcome instanceof Outcome.Approved approved && approved.captured();
    return sale.pending || taken == sale.isTaken()
        ? hidden
        : Grade.failed(
            taken
                ? "the look-up says that a hold is captured"
                : "the look-up does not say that the money is taken",
            exam.advice.on(
                "captured",
                found,
                "'captured' must be true just when the money is taken, here as in authorize"));
  }

  /** Finds an operation as the connector would have to after a lost reply. */
  Grade findOperation(Sale sale, Dialogue sent) {
    Operation operation = (Operation) sent.subject;
    // A capture or a cancel can go by one id in its reply and by another in a look-up.
    boolean ownId =
        operation.kind() == OperationKind.REFUND && !Objects.equals(sent.id(), sale.receipt.id());
    if (operation.kind() == OperationKind.REFUND && !ownId) {
      misnamedRefund = sent;
    }
    return find(
        sent,
        operation.amount(),
        ownId ? sent.id() : null,
        (adapter, caller) -> adapter.lookUp(caller, operation));
  }

  /** What the look-up says of a payment that the shopper has just paid. */
  Grade findPaid(Sale sale, Dialogue sent) {
    Dialogue found = lookUp(sale.charge(Set.of()));
    sale.take(found.outcome);
    if (!sale.isTaken() && !sale.method.isCard()) {
      return Grade.failed(
          "it is paid, but the look-up does not say that the money is taken",
          exam.advice.onRule(found, "add 'captured: true'"));
    }
    return amounts.ofReply(sent, found, sale.amount).orElseGet(() -> Grade.ok("paid"));
  }

  Grade missPayment(Sale sale) {
    return miss(lookUp(sale.unnamed(Sale.unsentReference())), "a payment");
  }

  Grade missOperation(Operation unsent) {
    Dialogue found = exam.ask((adapter, caller) -> adapter.lookUp(caller, unsent));
    if (misnamedRefund != null && found.isAlive() && !unsent.charge().claimedIds().isEmpty()) {
      return Grade.failed(
          "a refund that was never sent is taken for an earlier one",
          exam.advice.on("id", misnamedRefund, "this is the payment's id; read the refund's own"));
    }
    return miss(found, "a " + unsent.kind().label());
  }

  Grade findDeclined(Sale sale) {
    Dialogue found = lookUp(sale.unnamed(sale.reference));
    if (found.unasked) {
      return Grade.skipped("there is no look-up by reference");
    }
    if (found.isAlive()) {
      return Grade.failed(
          "the declined payment is found " + found.outcome.label(),
          exam.advice.onRule(found, "this rule holds for a declined payment too"));
    }
    return found.outcome instanceof Outcome.Declined || found.outcome instanceof Outcome.Absent
        ? Grade.ok(found.outcome.label())
        : Grade.failed(
            "the declined payment is " + found.describe(),
            exam.advice.onRequest(found, "add a declined rule to this look-up"));
  }

  /** Some acquirers keep an authorisation as it was, and list its cancel apart. */
  Grade findCancelled(Sale sale) {
    Dialogue found = lookUp(sale.charge(Set.of()));
    if (found.outcome instanceof Outcome.Declined) {
      return Grade.ok(found.describe());
    }
    return found.isAlive() && exam.mapping.isPresent() && UNDONE.matcher(found.lastReply()).find()
        ? Grade.failed(
            "the cancelled payment is found " + found.outcome.label(),
            exam.advice.onRule(found, "this rule holds for a cancelled payment too"))
        : Grade.skipped("the payment's look-up does not show the cancel");
  }

  private Dialogue lookUp(Charge charge) {
    return exam.ask((adapter, caller) -> adapter.lookUp(caller, charge));
  }

  private Grade find(
      Dialogue sent,
      Money amount,
      @Nullable String id,
      BiFunction<Adapter, Caller, Exchange> question) {
    Dialogue found =
        exam.askUntil(question, each -> Findings.isFinding(each.outcome) || lists(each, id));
    if (found.unasked) {
      return lacking(sent, found);
    }
    if (!found.isAlive()) {
      String problem =
          "with its id hidden, what the acquirer has just taken is " + found.describe();
      String hint =
          found.outcome instanceof Outcome.Absent
              ? exam.advice.on(
                  found.last(each -> each.isOf("where")).isPresent() ? "where" : "absent",
                  found,
                  lists(found, id)
                      ? "the reply lists "
                          + id
                          + ", but this condition misses it; check its field names"
                      : "check this look-up's filter, and that the call sends what it searches by")
              : exam.advice.onFailure(found);
      return lists(found, id) || Findings.isFinding(found.outcome)
          ? Grade.failed(problem, hint)
          : exam.late(problem, hint);
    }
    if (id != null && found.id() != null && !id.equals(found.id())) {
      return Grade.failed(
          "it found " + found.id() + " in place of " + id,
          exam.advice.on(
              "where",
              found,
              "this must fit only what was sent, and read the same id as its call"));
    }
    return amounts
        .ofReply(sent, found, amount)
        .orElseGet(
            () -> {
              working.add(sent.step);
              return Grade.ok("found with its id hidden, " + found.outcome.label());
            });
  }

  /** A reply that holds the id is not merely late. */
  private boolean lists(Dialogue found, @Nullable String id) {
    return id != null && exam.mapping.isPresent() && found.names(id);
  }

  /** A look-up that cannot be built without the id is a mistake, unless something else recovers. */
  private Grade lacking(Dialogue sent, Dialogue found) {
    boolean payment = sent.step.equals("authorize");
    boolean recovers =
        exam.plan
                .acquirer()
                .has(
                    payment
                        ? Capabilities.Trait.IDEMPOTENT_AUTHORIZATIONS
                        : Capabilities.Trait.IDEMPOTENT_OPERATIONS)
            || (payment && exam.mapping.flatMap(file -> file.placeOf("reverse")).isPresent());
    return recovers || found.last(each -> each.key().contains("lookUp")).isEmpty()
        ? Grade.skipped("there is no look-up that works without the acquirer's id")
        : Grade.failed(
            "the look-up cannot be made without the acquirer's id, which a lost reply does not give",
            exam.advice.onRequest(found, "search by $reference, or by what was sent"));
  }

  private Grade miss(Dialogue found, String what) {
    if (found.unasked) {
      return Grade.skipped("there is no look-up that works without the acquirer's id");
    }
    if (found.outcome instanceof Outcome.Absent) {
      return Grade.ok("absent");
    }
    String problem = what + " that was never sent is " + found.describe();
    if (Findings.isFinding(found.outcome)) {
      return Grade.failed(
          problem,
          found.last(each -> each.isOf("where")).isPresent()
              ? exam.advice.on(
                  "where",
                  found,
                  "this fits something else; compare with $reference, or with the kind and the amount, and check the filter's name in the URL")
              : exam.advice.onRule(found, "this rule holds before anything was done"));
    }
    return found.last(each -> each.isOf("absent") || each.isOf("list")).isPresent()
        ? Grade.failed(
            problem,
            exam.advice.on(
                found.last(each -> each.isOf("absent")).isPresent() ? "absent" : "list",
                found,
                "nothing proves absence from this reply, so a lost call could never be sent again"))
        : Grade.skipped(problem + ", so a call that is lost on its way stays unknown");
  }
}
