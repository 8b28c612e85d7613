package io.cardlane.tools.demo.trial;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.mapping.MappingInspector;
import io.cardlane.model.PaymentMethod;
import io.cardlane.sandbox.TestCard;
import io.cardlane.tools.demo.trial.TrialRequest.Mistake;
import io.cardlane.yaml.TextFile;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Picks the card: the user's, or else the one that the adapter's vendor publishes for tests. */
final class TrialCards {
  private static final Pattern EXPIRY = Pattern.compile("(0?[1-9]|1[0-2]) *[/.-] *(?:20)?(\\d\\d)");
  private static final Map<String, String> BRANDS =
      Map.of(
          "4\\d*",
          "Visa",
          "(5[1-5]|2[2-7])\\d*",
          "Mastercard",
          "3[47]\\d*",
          "American Express",
          "3[068]\\d*",
          "Diners",
          "35\\d*",
          "JCB");

  private TrialCards() {}

  static TestCard choose(TrialRequest request, Adapter adapter) {
    Properties published = published(adapter);
    String number =
        digits(
            "--card",
            requireNonNullElse(
                request.card(), published.getProperty("number", "4111111111111111")));
    TestCard usual =
        TestCard.of(
            request.method() == null
                ? brandOf(number)
                    .orElseThrow(() -> new Mistake("Name this card's brand, such as --method Elo."))
                : request.method(),
            number);
    Matcher expiry =
        EXPIRY.matcher(
            requireNonNullElse(request.expiry(), published.getProperty("expiry", "01/2035"))
                .strip());
    if (!expiry.matches()) {
      throw new Mistake("--expiry takes a month and a year, such as 03/2030.");
    }
    String csc =
        requireNonNullElse(request.csc(), published.getProperty("csc", usual.csc())).strip();
    if (!csc.matches("\\d{3,4}")) {
      throw new Mistake("--csc takes 3 or 4 digits.");
    }
    String month = expiry.group(1).length() == 1 ? "0" + expiry.group(1) : expiry.group(1);
    return new TestCard(
        usual.brand(),
        number,
        requireNonNullElse(request.holder(), published.getProperty("holder", usual.holder())),
        csc,
        month,
        "20" + expiry.group(2));
  }

  /** A card that the sandbox declines, by its number or its holder; null if none is known. */
  static @Nullable TestCard declined(
      TrialRequest request, Adapter adapter, TestCard good, List<PaymentMethod> offered) {
    boolean given = request.declinedCard() != null || request.declinedHolder() != null;
    Properties published = published(adapter);
    String typed = given ? request.declinedCard() : published.getProperty("declinedNumber");
    String holder = given ? request.declinedHolder() : published.getProperty("declinedHolder");
    if (typed == null && holder == null) {
      return null;
    }
    String number = typed == null ? good.number() : digits("--declined-card", typed);
    String brand =
        brandOf(number)
            .filter(name -> typed != null && offered.contains(new PaymentMethod(name)))
            .orElse(good.brand());
    String csc = TestCard.of(brand, number).csc();
    return new TestCard(
        brand,
        number,
        requireNonNullElse(holder, good.holder()),
        csc.length() == good.csc().length() ? good.csc() : csc,
        good.month(),
        good.year());
  }

  private static String digits(String option, String typed) {
    String number = typed.replaceAll("[\\h.-]", "");
    if (!number.matches("\\d{12,19}")) {
      throw new Mistake(option + " takes a test card's number, of 12 to 19 digits.");
    }
    return number;
  }

  private static Optional<String> brandOf(String number) {
    return BRANDS.entrySet().stream()
        .filter(brand -> number.matches(brand.getKey()))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  /** The file lies in the adapter's own package, so that no other code names an acquirer. */
  private static Properties published(Adapter adapter) {
    Properties card = new Properties();
    MappingInspector.of(adapter).ifPresent(mapping -> card.putAll(mapping.testCard()));
    try {
      card.load(
          new StringReader(
              TextFile.findBundled(adapter.getClass(), "test-card.properties").orElse("")));
      return card;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
