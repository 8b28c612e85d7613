package io.cardlane.tools.demo.trial;

import static io.cardlane.model.OperationKind.CANCEL;
import static io.cardlane.model.OperationKind.CAPTURE;
import static io.cardlane.model.OperationKind.REFUND;
import static java.util.Objects.requireNonNull;

import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.config.Settings;
import io.cardlane.model.Alert;
import io.cardlane.model.Money;
import io.cardlane.model.OperationKind;
import io.cardlane.model.PaymentMethod;
import io.cardlane.sandbox.Purchase;
import io.cardlane.sandbox.TestCard;
import io.cardlane.sandbox.wire.WireResponse;
import io.cardlane.tools.demo.Teardown;
import io.cardlane.tools.demo.trial.GatewaySteps.Result;
import io.cardlane.tools.replay.CaseWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The exam: which payments it makes, and what it does to each. */
public final class Trial {
  /** An amount is cut into this many parts, of which captures and refunds take a few. */
  private static final int PARTS = 20;

  private final TrialPlan plan;
  private final Examiner exam;
  private final AmountChecks amounts;
  private final GatewaySteps gateway;
  private final LookUpSteps lookUps;
  private final GuardSteps guards;
  private final List<Sale> sales = new ArrayList<>();

  private Trial(Examiner exam) {
    this.plan = exam.plan;
    this.exam = exam;
    amounts = new AmountChecks(exam);
    gateway = new GatewaySteps(exam, amounts);
    lookUps = new LookUpSteps(exam, amounts);
    guards = new GuardSteps(exam);
  }

  /**
   * Reports each step as it ends.
   *
   * @param saved gets the conversations as cases, if they are wanted
   */
  public static void run(
      Settings deployment, TrialPlan plan, @Nullable CaseWriter saved, Consumer<TrialStep> report)
      throws IOException {
    Teardown teardown = new Teardown();
    Runtime.getRuntime().addShutdownHook(new Thread(teardown::run, "sandbox-stop"));
    try {
      new Trial(new Examiner(plan, new TrialRig(deployment, plan, teardown), report, saved)).play();
    } finally {
      teardown.run();
    }
  }

  private void play() {
    Sale first = sale(plan.method(), plan.card());
    Result authorized = gateway.authorize(first, false);
    if (!exam.step("authorise", authorized.grade()).hasFailed()) {
      Dialogue sent = requireNonNull(authorized.sent());
      exam.step("look up", lookUps.findPayment(first, sent));
      exam.step("look up an unsent payment", lookUps.missPayment(first));
      if (plan.acquirer().has(Trait.IDEMPOTENT_AUTHORIZATIONS)) {
        exam.step("authorise again under one key", guards.repeat(first, sent));
      }
      if (isPaid("payment", first, sent) && capture(first)) {
        refundInParts(first);
      } else {
        exam.step("refund", Grade.skipped("no money is known to be taken"));
      }
      cancelAnother(first);
      loseReplies();
      decline();
      if (plan.withPix()) {
        pix();
      }
      exam.step("amounts", amounts.summary());
      listWhatCannotBeExamined();
    } else {
      exam.step("all other steps", Grade.skipped("they need an authorisation"));
    }
    exam.step("alerts", alerts());
    sales.stream()
        .filter(sale -> sale.open)
        .forEach(sale -> exam.rig.client.cancel(sale.purchase, "tidy").onErrorComplete().block());
  }

  /** Gives a pending payment the time to be paid, by the sandbox or by the user. */
  private boolean isPaid(String name, Sale sale, Dialogue sent) {
    if (!sale.pending) {
      return true;
    }
    WireResponse answer = lookUps.finds("authorize") ? gateway.awaitVerdict(sale) : null;
    Grade grade =
        switch (answer == null ? "undefined" : answer.text("status")) {
          case "approved" -> lookUps.findPaid(sale, sent);
          case "denied" ->
              Grade.failed(
                  "the pending payment was denied",
                  exam.advice.onRequest(
                      sent,
                      "check the amount sent here, and what the look-up makes of this payment"));
          default ->
              Grade.skipped("it is still pending; pay it in the sandbox within --wait SECONDS");
        };
    return exam.step(name, grade).isOk();
  }

  private boolean capture(Sale sale) {
    if (sale.isTaken()) {
      return exam.step("capture", gateway.operate(sale, CAPTURE, sale.amount, false).grade())
          .isOk();
    }
    Money part = part(PARTS * 4 / 5).orElse(sale.amount);
    exam.step(
        "look up an unsent capture", lookUps.missOperation(sale.unsent(CAPTURE, part, Set.of())));
    Result result = gateway.operate(sale, CAPTURE, part, false);
    if (result.grade().verdict() == TrialStep.Verdict.SKIPPED && !part.equals(sale.amount)) {
      exam.step("capture a part", result.grade());
      result = gateway.operate(sale, CAPTURE, sale.amount, false);
    }
    return report("capture", sale, result);
  }

  /** The second and third are equal, and so is the one whose reply is lost. */
  private void refundInParts(Sale sale) {
    Optional<Money> small = part(2);
    if (small.isEmpty()) {
      report("refund", sale, gateway.operate(sale, REFUND, sale.kept(), false));
      exam.step("refund in parts", Grade.skipped("the amount is too small to divide"));
      return;
    }
    Result first = gateway.operate(sale, REFUND, part(3).orElseThrow(), false);
    if (!report("refund", sale, first)) {
      exam.step("more refunds", Grade.skipped("the first is not confirmed"));
      return;
    }
    exam.step(
        "look up an unsent refund",
        lookUps.missOperation(sale.unsent(REFUND, small.get(), Set.of())));
    if (plan.acquirer().has(Trait.IDEMPOTENT_OPERATIONS)) {
      exam.step("refund again under one key", guards.repeat(sale, requireNonNull(first.sent())));
    }
    boolean sound = operate("refund another amount", sale, REFUND, small.get());
    if (sound) {
      exam.step(
          "look up an unsent equal refund",
          lookUps.missOperation(sale.unsent(REFUND, small.get(), Set.copyOf(sale.refundIds))));
    }
    sound =
        sound
            && operate("refund an equal amount", sale, REFUND, small.get())
            && !lose("lose a refund's reply", sale, REFUND, small.get()).hasFailed()
            && operate("refund the rest", sale, REFUND, sale.kept());
    if (!sound) {
      exam.step("more refunds", Grade.skipped("an earlier one is not confirmed"));
    } else if (exam.mapping.isPresent()) {
      exam.step(
          "refund too much",
          guards.refuse(sale.unsent(REFUND, small.get(), Set.of()), amounts.areAllStated()));
    }
  }

  /** A shopper may pay one order with two cards. */
  private void cancelAnother(Sale first) {
    Sale second = sale(plan.method(), plan.card());
    second
        .purchase
        .request()
        .setAll(
            first.purchase.request().deepCopy().retain("orderId", "transactionId", "reference"));
    if (exam.step("authorise another", gateway.authorize(second, false).grade()).hasFailed()) {
      second.open = false;
      exam.step("cancel", Grade.skipped("it needs a second payment of the order"));
    } else if (second.isTaken()) {
      exam.step("cancel", gateway.operate(second, CANCEL, second.amount, false).grade());
    } else {
      boolean held = !second.pending;
      exam.step(
          "look up an unsent cancel",
          lookUps.missOperation(second.unsent(CANCEL, second.amount, Set.of())));
      if (report("cancel", second, gateway.operate(second, CANCEL, second.amount, false))) {
        exam.step("look up the cancelled payment", lookUps.findCancelled(second));
        if (held && exam.mapping.isPresent()) {
          exam.step(
              "capture after the cancel",
              guards.refuse(
                  second.unsent(CAPTURE, second.amount, Set.of()), lookUps.finds("cancel")));
        }
      }
    }
  }

  private void loseReplies() {
    boolean recovers = lookUps.finds("authorize");
    Sale sale = sale(plan.method(), plan.card());
    exam.step(
        "lose an authorisation's reply",
        recovers ? gateway.authorize(sale, true).grade() : unrecoverable());
    if (plan.method().isCard()) {
      if (lookUps.finds("capture") && isOpen(sale) && !sale.pending) {
        if (lose("lose a capture's reply", sale, CAPTURE, sale.amount).isOk()
            && plan.acquirer().has(Trait.REFUNDS)) {
          exam.step(
              "look up an unsent full refund",
              lookUps.missOperation(sale.unsent(REFUND, sale.amount, Set.of())));
          operate("refund in full", sale, REFUND, sale.amount);
        }
        sale = sale(plan.method(), plan.card());
      } else {
        exam.step("lose a capture's reply", unrecoverable());
      }
    }
    if (lookUps.finds("cancel") && isOpen(sale)) {
      lose("lose a cancel's reply", sale, CANCEL, sale.amount);
    } else {
      exam.step("lose a cancel's reply", unrecoverable());
    }
  }

  /** Authorises the sale if that has not been tried yet. */
  private boolean isOpen(Sale sale) {
    if (sale.reference.isEmpty()) {
      exam.step("authorise one more", gateway.authorize(sale, false).grade());
    }
    return sale.open;
  }

  private void decline() {
    TestCard card = plan.declined();
    if (card != null) {
      Sale sale = sale(new PaymentMethod(card.brand()), card);
      if (exam.step("decline", gateway.decline(sale)).isOk()) {
        exam.step("look up the declined payment", lookUps.findDeclined(sale));
      }
    } else if (plan.card() != null) {
      exam.step(
          "decline",
          Grade.skipped(
              "name a card that this sandbox declines, with --declined-card or --declined-holder"));
    }
  }

  private void pix() {
    Sale sale = sale(PaymentMethod.PIX, null);
    Result made = gateway.authorize(sale, false);
    if (exam.step("make a Pix", made.grade()).hasFailed()) {
      return;
    }
    Dialogue sent = requireNonNull(made.sent());
    exam.step("look up the Pix", lookUps.findPayment(sale, sent));
    if (!isPaid("pay the Pix", sale, sent)) {
      exam.step("refund the Pix", Grade.skipped("it is not paid"));
    } else if (operate("settle the Pix", sale, CAPTURE, sale.amount)
        && report(
            "refund the Pix",
            sale,
            gateway.operate(sale, REFUND, part(3).orElse(sale.amount), false))
        && !sale.kept().isZero()) {
      operate("refund the rest of the Pix", sale, REFUND, sale.kept());
    }
  }

  private void listWhatCannotBeExamined() {
    if (plan.acquirer().has(Trait.WEBHOOKS)
        || exam.mapping.flatMap(file -> file.placeOf("webhooks")).isPresent()) {
      exam.step("webhooks", Grade.skipped("none can reach this machine"));
    }
    if (plan.acquirer().has(Trait.SPLIT_ON_AUTHORIZE)
        || plan.acquirer().has(Trait.SPLIT_ON_CAPTURE)) {
      exam.step("split", Grade.skipped("the exam has no sellers' accounts"));
    }
    List<String> others =
        plan.route().methods().stream()
            .filter(
                method ->
                    method.kind() != plan.method().kind()
                        && !(plan.withPix() && method.equals(PaymentMethod.PIX)))
            .map(PaymentMethod::name)
            .toList();
    if (!others.isEmpty()) {
      exam.step(
          "other methods", Grade.skipped("choose with --method: " + String.join(", ", others)));
    }
  }

  /** Webhooks cannot reach the exam, so their silence says nothing. */
  private Grade alerts() {
    String raised =
        exam.rig.connector.alerts().recent().stream()
            .filter(each -> each.alert() != Alert.WEBHOOKS_SILENT)
            .map(each -> each.alert().code() + ": " + each.message())
            .distinct()
            .collect(Collectors.joining("; "));
    return raised.isEmpty() ? Grade.ok("none was raised") : Grade.failed(raised, "");
  }

  /** Reports an operation, and then its look-up. */
  private boolean report(String name, Sale sale, Result result) {
    boolean done = exam.step(name, result.grade()).isOk();
    if (done && result.sent() != null) {
      exam.step(
          "look up the " + name.replace(" the ", " of the "),
          lookUps.findOperation(sale, result.sent()));
    }
    return done;
  }

  private boolean operate(String name, Sale sale, OperationKind kind, Money amount) {
    return exam.step(name, gateway.operate(sale, kind, amount, false).grade()).isOk();
  }

  private Grade lose(String name, Sale sale, OperationKind kind, Money amount) {
    return exam.step(
        name,
        lookUps.finds(kind.label())
            ? gateway.operate(sale, kind, amount, true).grade()
            : unrecoverable());
  }

  private static Grade unrecoverable() {
    return Grade.skipped("it needs that step to work, and a look-up that finds it");
  }

  /**
   * So many of the amount's parts. A whole amount stays whole, for acquirers that take no cents.
   */
  private Optional<Money> part(int count) {
    BigDecimal whole = plan.amount().amount();
    int scale =
        whole.stripTrailingZeros().scale() <= 0 && whole.longValue() >= PARTS ? 0 : whole.scale();
    BigDecimal one = whole.divide(BigDecimal.valueOf(PARTS), scale, RoundingMode.DOWN);
    return Optional.of(new Money(one.multiply(BigDecimal.valueOf(count)), plan.amount().currency()))
        .filter(part -> !part.isZero());
  }

  private Sale sale(PaymentMethod method, @Nullable TestCard card) {
    Purchase purchase =
        card == null
            ? exam.rig.gateway.purchase(method.name(), plan.amount())
            : exam.rig.gateway.card(card, plan.amount());
    Sale sale = new Sale(purchase, method, plan.amount());
    sales.add(sale);
    return sale;
  }
}
