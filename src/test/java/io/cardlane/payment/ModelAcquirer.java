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
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
    /** Has no look-up; operations are idempotent and finish by webhook. */
    WEBHOOKS_ONLY,
    /** The shopper pays later, and nothing is held. */
    PUSH
  }

  static final class Entry {
    String id;
    String reference;
    Money amount;
    boolean declined;
    boolean unpaid;
    long held;
    long captured;
    final Map<String, Long> refunds = new LinkedHashMap<>();

    long kept() {
      return captured - refunds.values().stream().mapToLong(each -> each).sum();
    }

    boolean isAlive() {
      return unpaid || held + kept() > 0;
    }
  }

  /** The amount that every acquirer declines. */
  static final Money DECLINED = Money.of("13.00", "BRL");

  final String name;
  final Style style;
  final List<Entry> books = new ArrayList<>();
  final List<String> calls = new ArrayList<>();
  final Set<Trait> traits = EnumSet.of(Trait.REFUNDS);

  /** When set, the next calls get these outcomes and leave the books alone. */
  final Queue<Outcome> script = new ArrayDeque<>();

  Consumer<Notice> webhooks = notice -> {};
  private final Map<String, Outcome> byKey = new HashMap<>();
  private final List<Notice> published = new ArrayList<>();
  private int ids;

  ModelAcquirer(String name, Style style) {
    this.name = name;
    this.style = style;
    traits.add(style == Style.WEBHOOKS_ONLY ? Trait.IDEMPOTENT_OPERATIONS : Trait.PROVES_ABSENCE);
    if (style == Style.PUSH) {
      traits.add(Trait.WEBHOOKS);
    }
  }

  long count(String call) {
    return calls.stream().filter(call::equals).count();
  }

  void pay() {
    books.stream()
        .filter(entry -> entry.unpaid)
        .findFirst()
        .ifPresent(
            entry -> {
              entry.unpaid = false;
              entry.captured = entry.amount.minorUnits();
              webhooks.accept(new Notice(nextId(), entry.reference, null, new Notice.Hint()));
            });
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
        PaymentMethod.listOf("Visa", "Pix"), Set.of("BRL"), 12, Duration.ZERO, traits);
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
    return call(
        "authorize",
        () -> {
          if (style != Style.NO_GUARD
              && books.stream().anyMatch(entry -> entry.reference.equals(request.reference()))) {
            return new Outcome.Unknown("duplicate reference");
          }
          Entry entry = new Entry();
          entry.id = nextId();
          entry.reference = request.reference();
          entry.amount = request.amount();
          entry.declined = request.amount().equals(DECLINED);
          entry.unpaid = style == Style.PUSH && !entry.declined;
          entry.held = entry.declined || entry.unpaid ? 0 : request.amount().minorUnits();
          books.add(entry);
          if (style == Style.WEBHOOKS_ONLY) {
            webhooks.accept(
                new Notice(
                    entry.id,
                    entry.reference,
                    entry.id,
                    new Notice.Authorized(describe(entry), entry.amount)));
          }
          return describe(entry);
        });
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    return call(
        operation.kind().label(),
        () -> {
          Entry entry = entry(operation.charge());
          if (style != Style.WEBHOOKS_ONLY) {
            return move(entry, operation);
          }
          return byKey.computeIfAbsent(
              operation.reference(),
              key -> {
                Outcome outcome = move(entry, operation);
                Outcome result =
                    outcome instanceof Outcome.Unknown
                        ? new Outcome.Approved(Receipt.of(nextId()))
                        : outcome;
                webhooks.accept(
                    new Notice(
                        nextId(),
                        null,
                        entry.id,
                        new Notice.Operated(
                            operation.kind(), key, result, operation.amount(), false)));
                return new Outcome.Pending(Movements.receiptOf(result), null);
              });
        });
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    return lookUp(
        () ->
            books.stream()
                .filter(
                    entry ->
                        charge.receipt().id() == null
                            ? entry.reference.equals(charge.reference())
                                && !charge.claimedIds().contains(entry.id)
                            : entry.id.equals(charge.receipt().id()))
                .max(Comparator.comparing(Entry::isAlive))
                .map(this::describe)
                .orElse(new Outcome.Absent()));
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    return lookUp(
        () -> {
          Entry entry = entry(operation.charge());
          Optional<String> found =
              switch (operation.kind()) {
                case CAPTURE -> Optional.of("capture-" + entry.id).filter(id -> entry.captured > 0);
                case CANCEL -> Optional.of("cancel-" + entry.id).filter(id -> !entry.isAlive());
                // Blind to claims on every other look-up, as a careless adapter might be.
                case REFUND ->
                    entry.refunds.keySet().stream()
                        .filter(
                            id ->
                                entry.refunds.get(id) == operation.amount().minorUnits()
                                    && (calls.size() % 3 == 0
                                        || !operation.charge().claimedIds().contains(id)))
                        .findFirst();
              };
          return found
              .<Outcome>map(id -> new Outcome.Approved(Receipt.of(id)))
              .orElse(new Outcome.Absent());
        });
  }

  @Override
  public Exchange reverse(Caller caller, Charge charge) {
    return call(
        "reverse",
        () -> {
          books.stream()
              .filter(entry -> entry.reference.equals(charge.reference()))
              .forEach(entry -> entry.held = 0);
          return new Outcome.Approved(Receipt.NONE);
        });
  }

  private Outcome move(Entry entry, Operation operation) {
    long amount = operation.amount().minorUnits();
    Outcome refused = new Outcome.Declined("state", "Not in this state");
    String id = nextId();
    switch (operation.kind()) {
      case CAPTURE -> {
        if (amount > entry.held) {
          return refused;
        }
        entry.captured += amount;
        entry.held = traits.contains(Trait.MULTIPLE_CAPTURES) ? entry.held - amount : 0;
      }
      case CANCEL -> {
        if (entry.held == 0 && !entry.unpaid) {
          return entry.captured > 0 ? refused : new Outcome.Unknown("already cancelled");
        }
        entry.held = 0;
        entry.unpaid = false;
      }
      case REFUND -> {
        if (amount > entry.kept()) {
          return refused;
        }
        entry.refunds.put(id, amount);
      }
    }
    return new Outcome.Approved(Receipt.of(id));
  }

  private Outcome describe(Entry entry) {
    Receipt receipt = Receipt.of(entry.id);
    if (entry.unpaid) {
      return new Outcome.Pending(receipt, new ShopperAction.Pix("code"));
    }
    return entry.held + entry.captured > 0
        ? new Outcome.Approved(receipt, entry.amount, entry.captured > 0)
        : new Outcome.Declined("no", "Declined or voided", receipt, false);
  }

  private Entry entry(Charge charge) {
    return books.stream()
        .filter(entry -> entry.id.equals(charge.receipt().id()))
        .findFirst()
        .orElseThrow();
  }

  private Exchange lookUp(Supplier<Outcome> action) {
    return style == Style.WEBHOOKS_ONLY
        ? Exchange.done(new Outcome.Unknown("no look-up"))
        : call("look-up", action);
  }

  private Exchange call(String what, Supplier<Outcome> action) {
    return Exchange.send(
        DirectCall.command("POST", what),
        arrived -> {
          calls.add(what);
          return script.isEmpty() ? action.get() : script.remove();
        });
  }

  private String nextId() {
    return name + "-" + ++ids;
  }
}
