package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Fields;
import io.cardlane.model.PaymentMethod;
import io.cardlane.yaml.YamlNode;
import java.time.Duration;
import java.util.Currency;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The {@code supports} block: what the calls themselves do not show. */
final class Supports {
  private enum Split {
    AUTHORIZE,
    CAPTURE
  }

  private static final Map<String, Trait> FLAGS =
      Map.of(
          "wallets",
          Trait.WALLETS,
          "multipleCaptures",
          Trait.MULTIPLE_CAPTURES,
          "idempotentAuthorizations",
          Trait.IDEMPOTENT_AUTHORIZATIONS,
          "idempotentOperations",
          Trait.IDEMPOTENT_OPERATIONS,
          "invoiceRefunds",
          Trait.INVOICE_REFUNDS);

  private Supports() {}

  /**
   * @param shown the traits that follow from the rest of the file
   */
  static Capabilities capabilities(YamlNode node, Set<Trait> shown) {
    node.keys(
        Stream.concat(
                Stream.of(
                    "methods", "currencies", "installments", "decimals", "split", "absentAfter"),
                FLAGS.keySet().stream().sorted())
            .toList());
    Set<Trait> traits = new HashSet<>(shown);
    FLAGS.forEach(
        (key, trait) -> {
          if (node.get(key).bool().orElse(false)) {
            traits.add(trait);
          }
        });
    node.get("split")
        .list()
        .forEach(
            item ->
                item.choice(Split.class)
                    .ifPresent(
                        split ->
                            traits.add(
                                split == Split.AUTHORIZE
                                    ? Trait.SPLIT_ON_AUTHORIZE
                                    : Trait.SPLIT_ON_CAPTURE)));
    YamlNode methods =
        node.get("methods").required("list VTEX's names, like [Visa, Mastercard, Pix]");
    if (methods.isList() && methods.list().isEmpty()) {
      methods.reject("is empty; list VTEX's names, like [Visa, Mastercard, Pix]");
    }
    methods.list().stream()
        .filter(item -> item.raw().orElse("").equalsIgnoreCase("cards"))
        .forEach(
            item ->
                item.reject(
                    "must name each brand, like [Visa, Mastercard]; 'cards' is for routes"));
    return new Capabilities(
        methods.texts().stream().map(PaymentMethod::new).distinct().toList(),
        node.get("currencies").list().stream()
            .flatMap(item -> item.as(Supports::currency).stream())
            .map(Currency::getCurrencyCode)
            .collect(Collectors.toUnmodifiableSet()),
        node.get("installments").integer(1, 99).orElse(1),
        node.get("absentAfter").duration().orElse(Duration.ZERO),
        Set.copyOf(traits));
  }

  static Units units(YamlNode node) {
    Map<Currency, Integer> exceptions = new HashMap<>();
    node.get("decimals")
        .map()
        .forEach(
            (code, value) ->
                value
                    .as(unused -> currency(code))
                    .ifPresent(
                        currency -> exceptions.put(currency, value.integer(0, 4).orElse(0))));
    return new Units(exceptions);
  }

  private static Currency currency(String code) {
    Currency currency = Fields.currency(TextNode.valueOf(code));
    if (currency == null) {
      throw new IllegalArgumentException("must be an ISO 4217 currency code, such as BRL");
    }
    return currency;
  }
}
