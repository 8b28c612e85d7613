package io.cardlane.payment;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.LookUp;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import io.cardlane.payment.rules.Findings;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Currency;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** An acquirer's books, and an adapter whose calls act on them when they arrive. */
final class ModelAcquirer implements Adapter {
  enum Style {
    /** Refuses a repeated reference; refunds have no guard. */
    UNIQUE_REFERENCE,
    /** Charges again for a repeated reference. */
    NO_GUARD,
    /** Has no look-up and no totals; operations are idempotent and finish by webhook. */
    WEBHOOKS_ONLY,
    /** The shopper pays later, and nothing is held. */
    PUSH
  }

  /** The amount that every acquirer declines. */
  static final Money DECLINED = Money.of("13.00", "BRL");

  final String name;
  final Style style;
  final List<ModelCharge> books = new ArrayList<>();
  final List<String> calls = new ArrayList<>();
  final List<Authorization> authorized = new ArrayList<>();
  final List<Charge> soughtCharges = new ArrayList<>();
  final List<Operation> performed = new ArrayList<>();
  final Set<Trait> traits = EnumSet.of(Trait.REFUNDS);
  final Set<LookUp> infersAbsence = EnumSet.noneOf(LookUp.class);
  final Map<String, Outcome> byKey = new HashMap<>();

  /** When set, the next calls get these outcomes and leave the books alone. */
  final Queue<Outcome> script = new ArrayDeque<>();

  final Queue<Outcome> totalsScript = new ArrayDeque<>();

  boolean statesTotals;

  /** When false, a refund has no id and shows only in the refunded total. */
  boolean namesRefunds = true;

  /** Look-ups find nothing, as they would at a wrong URL. */
  boolean blind;

  String revision = "1";
  Duration refundGap = Duration.ZERO;
  int ids;
  Consumer<Notice> webhooks = notice -> {};
  private final List<Notice> published = new ArrayList<>();

  ModelAcquirer(String name, Style style) {
    this.name = name;
    this.style = style;
    statesTotals = style != Style.WEBHOOKS_ONLY;
    traits.add(style == Style.WEBHOOKS_ONLY ? Trait.IDEMPOTENT_OPERATIONS : Trait.PROVES_ABSENCE);
    if (style == Style.PUSH) {
      traits.add(Trait.WEBHOOKS);
    }
  }

  static Money money(long cents) {
    return new Money(BigDecimal.valueOf(cents, 2), Currency.getInstance("BRL"));
  }

  long count(String call) {
    return calls.stream().filter(call::equals).count();
  }

  void pay() {
    books.stream()
        .filter(charge -> charge.unpaid)
        .findFirst()
        .ifPresent(
            charge -> {
              charge.unpaid = false;
              charge.captured = charge.amount;
              hint(charge);
            });
  }

  void hint(ModelCharge charge) {
    webhooks.accept(new Notice(nextId(), charge.reference, null, new Notice.Hint()));
  }

  /** What a merchant does by hand. Returns the notice that would tell of it, or null if refused. */
  Notice inThePortal(ModelCharge charge, OperationKind kind, long cents) {
    Outcome outcome = move(charge, kind, cents, "portal");
    if (!(outcome instanceof Outcome.Approved)) {
      return null;
    }
    Notice.News news =
        statesTotals
            ? new Notice.Hint()
            : new Notice.Operated(kind, null, outcome, money(cents), false);
    return new Notice(nextId(), null, charge.id, news);
  }

  /** Undoes a refund that had succeeded, and returns the notice that tells of it. */
  Notice failRefund(ModelCharge charge, String id) {
    long cents = charge.refunds.remove(id);
    Outcome failure = new Outcome.Declined("failed", "Failed", Receipt.of(id), false);
    String reference =
        byKey.entrySet().stream()
            .filter(key -> id.equals(Findings.receipt(key.getValue()).id()))
            .map(Map.Entry::getKey)
            .findFirst()
            .orElse(null);
    return new Notice(
        nextId(),
        null,
        charge.id,
        new Notice.Operated(OperationKind.REFUND, reference, failure, money(cents), true));
  }

  Webhook signed(Notice notice) {
    published.add(notice);
    return new Webhook(header -> null, Integer.toString(published.size() - 1).getBytes(UTF_8));
  }

  @Override
  public Webhook.Reading read(Caller caller, Webhook webhook) {
    return new Webhook.Accepted(List.of(published.get(webhook.json().asInt())), "");
  }

  @Override
  public Capabilities capabilities() {
    return new Capabilities(
        PaymentMethod.listOf("Visa", "Maestro", "Pix", "BankInvoice"),
        Set.of("BRL"),
        12,
        Duration.ZERO,
        traits);
  }

  @Override
  public Set<LookUp> infersAbsence() {
    return infersAbsence;
  }

  @Override
  public Duration refundGap() {
    return refundGap;
  }

  @Override
  public String revision() {
    return revision;
  }

  @Override
  public List<Endpoint> endpoints() {
    return List.of();
  }

  @Override
  public List<Credentials.Field> credentials() {
    return List.of(new Credentials.Field("id", Credentials.Role.ACCOUNT, true, ""));
  }

  @Override
  public Exchange probe(Caller caller) {
    return Exchange.done(new Outcome.Approved(Receipt.NONE));
  }

  @Override
  public Exchange authorize(Caller caller, Authorization request) {
    authorized.add(request);
    return call(
        "authorize",
        () -> {
          if (traits.contains(Trait.IDEMPOTENT_AUTHORIZATIONS)) {
            return byKey.computeIfAbsent(request.reference(), key -> charge(request));
          }
          boolean repeat =
              books.stream().anyMatch(charge -> charge.reference.equals(request.reference()));
          return repeat && style != Style.NO_GUARD
              ? new Outcome.Unknown("duplicate reference")
              : charge(request);
        });
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    return call(
        operation.kind().label(),
        () -> {
          performed.add(operation);
          return traits.contains(Trait.IDEMPOTENT_OPERATIONS)
              ? byKey.computeIfAbsent(operation.reference(), key -> perform(operation))
              : perform(operation);
        });
  }

  @Override
  public Exchange lookUp(Caller caller, Charge sought) {
    soughtCharges.add(sought);
    return lookUp(
        () ->
            books.stream()
                .filter(
                    charge ->
                        sought.receipt().id() == null
                            ? charge.reference.equals(sought.reference())
                                && !sought.claimedIds().contains(charge.id)
                            : charge.id.equals(sought.receipt().id()))
                .max(Comparator.comparing(ModelCharge::isAlive))
                .map(this::describe)
                .orElse(new Outcome.Absent()));
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    return lookUp(
        () ->
            switch (operation.kind()) {
              case CAPTURE -> findCapture(charge(operation.charge()), operation);
              case CANCEL -> findCancel(charge(operation.charge()));
              case REFUND -> findRefund(charge(operation.charge()), operation);
            });
  }

  @Override
  public Exchange totals(Caller caller, Charge sought) {
    if (!statesTotals) {
      return Adapter.super.totals(caller, sought);
    }
    return call(
        "totals",
        () -> {
          ModelCharge charge = charge(sought);
          Map<String, Money> refunds = new HashMap<>();
          charge.refunds.forEach((id, cents) -> refunds.put(id, money(cents)));
          return new Outcome.Totals(
              money(charge.held),
              money(charge.captured),
              money(charge.refunded()),
              namesRefunds ? refunds : Map.of());
        });
  }

  @Override
  public Exchange reverse(Caller caller, Charge sought) {
    return call(
        "reverse",
        () -> {
          books.stream()
              .filter(charge -> charge.reference.equals(sought.reference()))
              .forEach(charge -> charge.held = 0);
          return new Outcome.Approved(Receipt.NONE);
        });
  }

  private Outcome charge(Authorization request) {
    ModelCharge charge = new ModelCharge();
    charge.id = nextId();
    charge.reference = request.reference();
    charge.amount = request.amount().minorUnits();
    charge.declined = request.amount().equals(DECLINED);
    charge.unpaid = style == Style.PUSH && !charge.declined;
    if (!charge.declined && !charge.unpaid) {
      boolean debit = request.method().kind() == PaymentMethod.Kind.DEBIT;
      charge.held = debit ? 0 : charge.amount;
      charge.captured = debit ? charge.amount : 0;
    }
    books.add(charge);
    if (style == Style.WEBHOOKS_ONLY) {
      webhooks.accept(
          new Notice(
              charge.id,
              charge.reference,
              charge.id,
              new Notice.Authorized(describe(charge), request.amount())));
    }
    return describe(charge);
  }

  private Outcome perform(Operation operation) {
    ModelCharge charge = charge(operation.charge());
    Outcome outcome =
        move(charge, operation.kind(), operation.amount().minorUnits(), operation.reference());
    if (style != Style.WEBHOOKS_ONLY) {
      return outcome;
    }
    Receipt receipt =
        outcome instanceof Outcome.Approved done ? done.receipt() : Receipt.of(nextId());
    Outcome result =
        outcome instanceof Outcome.Declined refusal
            ? new Outcome.Declined(refusal.code(), refusal.message(), receipt, false)
            : new Outcome.Approved(receipt);
    webhooks.accept(
        new Notice(
            nextId(),
            null,
            charge.id,
            new Notice.Operated(
                operation.kind(), operation.reference(), result, operation.amount(), false)));
    return new Outcome.Pending(receipt, null);
  }

  private Outcome move(ModelCharge charge, OperationKind kind, long cents, String reference) {
    Outcome refused = new Outcome.Declined("state", "Not in this state");
    String id = nextId();
    switch (kind) {
      case CAPTURE -> {
        if (cents > charge.held) {
          boolean perhapsThisOne = charge.captured > 0 && style == Style.UNIQUE_REFERENCE;
          return perhapsThisOne ? new Outcome.Unknown("already captured") : refused;
        }
        charge.captured += cents;
        charge.captures.put(reference, id);
        charge.held = traits.contains(Trait.MULTIPLE_CAPTURES) ? charge.held - cents : 0;
      }
      case CANCEL -> {
        if (charge.held == 0 && !charge.unpaid) {
          return charge.captured > 0 ? refused : new Outcome.Unknown("already cancelled");
        }
        charge.held = 0;
        charge.unpaid = false;
      }
      case REFUND -> {
        if (cents > charge.kept()) {
          return refused;
        }
        charge.refunds.put(id, cents);
        return new Outcome.Approved(Receipt.of(namesRefunds ? id : reference));
      }
    }
    return new Outcome.Approved(Receipt.of(id));
  }

  private Outcome findCapture(ModelCharge charge, Operation operation) {
    if (traits.contains(Trait.MULTIPLE_CAPTURES)) {
      String id = charge.captures.get(operation.reference());
      return id == null ? new Outcome.Absent() : new Outcome.Approved(Receipt.of(id));
    }
    return charge.captured == 0
        ? new Outcome.Absent()
        : new Outcome.Approved(Receipt.of("capture-" + charge.id), money(charge.captured), false);
  }

  private static Outcome findCancel(ModelCharge charge) {
    return charge.held > 0 || charge.unpaid
        ? new Outcome.Absent()
        : charge.captured == 0
            ? new Outcome.Approved(Receipt.NONE)
            : new Outcome.Declined("captured", "Captured");
  }

  private Outcome findRefund(ModelCharge charge, Operation operation) {
    long cents = operation.amount().minorUnits();
    if (traits.contains(Trait.IDEMPOTENT_OPERATIONS)) {
      Outcome first = byKey.getOrDefault(operation.reference(), new Outcome.Absent());
      boolean failedSince =
          first instanceof Outcome.Approved done
              && !charge.refunds.containsKey(done.receipt().id());
      return failedSince
          ? new Outcome.Declined("failed", "Failed", Findings.receipt(first), false)
          : first;
    }
    if (!namesRefunds) {
      long more = charge.refunded() - operation.charge().refunded().minorUnits();
      return more == cents
          ? new Outcome.Approved(Receipt.of(operation.reference()))
          : more == 0 ? new Outcome.Absent() : new Outcome.Unknown("the totals differ");
    }
    return charge.refunds.keySet().stream()
        .filter(
            id -> charge.refunds.get(id) == cents && !operation.charge().claimedIds().contains(id))
        .findFirst()
        .<Outcome>map(id -> new Outcome.Approved(Receipt.of(id)))
        .orElse(new Outcome.Absent());
  }

  private Outcome describe(ModelCharge charge) {
    Receipt receipt = Receipt.of(charge.id);
    if (charge.unpaid) {
      return new Outcome.Pending(receipt, new ShopperAction.Pix("code"));
    }
    return charge.held + charge.captured > 0
        ? new Outcome.Approved(receipt, money(charge.amount), charge.captured > 0)
        : new Outcome.Declined("no", "Declined or voided", receipt, false);
  }

  private ModelCharge charge(Charge sought) {
    return books.stream()
        .filter(charge -> charge.id.equals(sought.receipt().id()))
        .findFirst()
        .orElseThrow();
  }

  private Exchange lookUp(Supplier<Outcome> action) {
    return style == Style.WEBHOOKS_ONLY
        ? Exchange.done(new Outcome.Unknown("no look-up"))
        : call("look-up", () -> blind ? new Outcome.Absent() : action.get());
  }

  private Exchange call(String what, Supplier<Outcome> action) {
    return Exchange.send(
        DirectCall.command("POST", what),
        arrived -> {
          calls.add(what);
          Queue<Outcome> scripted = what.equals("totals") ? totalsScript : script;
          return scripted.isEmpty() ? action.get() : scripted.remove();
        });
  }

  private String nextId() {
    return name + "-" + ++ids;
  }
}
