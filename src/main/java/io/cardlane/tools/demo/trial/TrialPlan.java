package io.cardlane.tools.demo.trial;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Adapter;
import io.cardlane.merchant.MerchantSettings;
import io.cardlane.model.Money;
import io.cardlane.model.PaymentMethod;
import io.cardlane.payment.rules.Route;
import io.cardlane.sandbox.TestCard;
import io.cardlane.tools.demo.trial.TrialRequest.Mistake;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Collections;
import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The payment to try, and the one route that may take it.
 *
 * @param card null for a method that has none
 * @param declined a card that the sandbox declines, if one is known
 * @param withPix a Pix is examined too
 * @param patience how long a result is waited for
 */
public record TrialPlan(
    String merchant,
    Route route,
    PaymentMethod method,
    Money amount,
    @Nullable TestCard card,
    @Nullable TestCard declined,
    boolean withPix,
    Duration patience) {
  private static final Pattern AMOUNT = Pattern.compile("\\d{1,12}(?:[.,](\\d+))?");
  private static final long USUAL_MINOR_UNITS = 2099;

  private record Candidate(String merchant, Route route) {
    Acquirer acquirer() {
      return route.account().acquirer();
    }
  }

  /**
   * @throws Mistake if no route to a test acquirer fits the request
   */
  public static TrialPlan of(MerchantSettings merchants, TrialRequest request) {
    List<Candidate> routes =
        merchants.declared().stream()
            .map(MerchantSettings.Declared::merchant)
            .flatMap(
                merchant ->
                    merchant.routes().stream().map(route -> new Candidate(merchant.id(), route)))
            .toList();
    if (routes.isEmpty()) {
      throw new Mistake(
          "The settings declare no merchant. Add one under 'merchants', with its test credentials.");
    }
    routes = named(routes, "--merchant", request.merchant(), Candidate::merchant);
    routes = named(routes, "--acquirer", request.acquirer(), route -> route.acquirer().name());
    List<Candidate> safe = routes.stream().filter(route -> !route.acquirer().live()).toList();
    if (safe.isEmpty()) {
      throw new Mistake(
          "The acquirer "
              + routes.get(0).acquirer().name()
              + " is live, and test payments never go to a live acquirer."
              + " Add one with 'environment: test', and a route to it.");
    }
    return safe.stream()
        .flatMap(route -> plan(route, request).stream())
        .findFirst()
        .orElseThrow(
            () ->
                new Mistake(
                    "No route to a test acquirer takes this card or method. Choose --method from: "
                        + safe.stream()
                            .flatMap(each -> each.route().methods().stream())
                            .map(PaymentMethod::name)
                            .distinct()
                            .collect(Collectors.joining(", "))
                        + "."));
  }

  public Acquirer acquirer() {
    return route.account().acquirer();
  }

  List<TestCard> cards() {
    return Stream.concat(Stream.ofNullable(card), Stream.ofNullable(declined)).toList();
  }

  @Override
  public String toString() {
    return amount
        + " by "
        + (card == null ? method : card)
        + ", for "
        + merchant
        + " at "
        + acquirer().name();
  }

  private static List<Candidate> named(
      List<Candidate> routes,
      String option,
      @Nullable String wanted,
      Function<Candidate, String> name) {
    List<Candidate> left =
        routes.stream()
            .filter(route -> wanted == null || name.apply(route).equalsIgnoreCase(wanted.strip()))
            .toList();
    if (left.isEmpty()) {
      throw new Mistake(
          "No route fits "
              + option
              + " "
              + wanted
              + ". Choose from: "
              + routes.stream().map(name).distinct().collect(Collectors.joining(", "))
              + ".");
    }
    return left;
  }

  private static Optional<TrialPlan> plan(Candidate candidate, TrialRequest request) {
    List<PaymentMethod> offered = candidate.route().methods();
    Adapter adapter = candidate.acquirer().adapter();
    TestCard card = TrialCards.choose(request, adapter);
    PaymentMethod method = new PaymentMethod(card.brand());
    if (!offered.contains(method)) {
      if (request.method() != null || request.card() != null || offered.isEmpty()) {
        return Optional.empty();
      }
      method = offered.get(0);
      card =
          new TestCard(
              method.name(), card.number(), card.holder(), card.csc(), card.month(), card.year());
    }
    Money amount =
        amount(request.amount(), currency(request.currency(), adapter.capabilities().currencies()));
    return Optional.of(
        new TrialPlan(
            candidate.merchant(),
            candidate.route(),
            method,
            amount,
            method.isCard() ? card : null,
            method.isCard() ? TrialCards.declined(request, adapter, card, offered) : null,
            request.method() == null && method.isCard() && offered.contains(PaymentMethod.PIX),
            request.patience()));
  }

  private static Currency currency(@Nullable String typed, Set<String> taken) {
    String usual = taken.isEmpty() || taken.contains("BRL") ? "BRL" : Collections.min(taken);
    String code = typed == null ? usual : typed.strip().toUpperCase(Locale.ROOT);
    if (!taken.isEmpty() && !taken.contains(code)) {
      throw new Mistake(
          "This acquirer does not take "
              + code
              + ". Choose --currency from: "
              + String.join(", ", new TreeSet<>(taken))
              + ".");
    }
    try {
      return Currency.getInstance(code);
    } catch (IllegalArgumentException unknown) {
      throw new Mistake("--currency takes an ISO 4217 code, such as BRL.");
    }
  }

  private static Money amount(@Nullable String typed, Currency currency) {
    int decimals = Math.max(0, currency.getDefaultFractionDigits());
    if (typed == null) {
      return new Money(BigDecimal.valueOf(USUAL_MINOR_UNITS, decimals), currency);
    }
    Matcher amount = AMOUNT.matcher(typed.strip());
    // Counted as typed: "1.000" reais may mean one or a thousand.
    if (amount.matches() && requireNonNullElse(amount.group(1), "").length() <= decimals) {
      Money money = new Money(new BigDecimal(amount.group().replace(',', '.')), currency);
      if (!money.isZero()) {
        return money;
      }
    }
    throw new Mistake(
        "--amount takes a number above zero, with no thousands separator and at most "
            + decimals
            + " decimals for "
            + currency
            + ".");
  }
}
