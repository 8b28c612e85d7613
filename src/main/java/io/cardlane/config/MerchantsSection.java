package io.cardlane.config;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Acquirer;
import io.cardlane.acquirer.Credentials;
import io.cardlane.merchant.MerchantSettings;
import io.cardlane.merchant.MerchantSettings.AppCredentials;
import io.cardlane.merchant.MerchantSettings.Declared;
import io.cardlane.model.PaymentMethod;
import io.cardlane.model.Secret;
import io.cardlane.payment.rules.Merchant;
import io.cardlane.payment.rules.Route;
import io.cardlane.payment.state.GatewayMode;
import io.cardlane.yaml.YamlNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Reads who may call: {@code merchants}, {@code passthrough}, {@code testSuite} and {@code
 * onboarding}.
 */
final class MerchantsSection {
  /** A passthrough store's AppKey and AppToken are the adapter's first two credentials. */
  private static final int BROUGHT_BY_STORE = 2;

  private static final Pattern RETURN_HOST =
      Pattern.compile("(\\*\\.[a-z0-9-]+\\.)?[a-z0-9][a-z0-9.-]{0,252}");

  private final AcquirersSection acquirers;

  /** Stands for each credential that was not read; one value, so that such routes still agree. */
  private final String unread = Values.unguessable();

  private final Map<String, YamlNode> appKeys = new HashMap<>();

  MerchantsSection(AcquirersSection acquirers) {
    this.acquirers = acquirers;
  }

  MerchantSettings read(YamlNode root) {
    YamlNode merchants = root.get("merchants");
    YamlNode passthrough = root.get("passthrough").keys("routes", "gatewayMode");
    YamlNode suite = root.get("testSuite").keys("appKey", "appToken");
    if (merchants.map().isEmpty() && !passthrough.isPresent() && !suite.isPresent()) {
      merchants.reject("names no store; add one with its appKey, appToken and routes");
    }
    List<Declared> declared = new ArrayList<>();
    merchants
        .map()
        .forEach(
            (name, node) -> {
              Values.checkName(name, node.keys("appKey", "appToken", "routes", "gatewayMode"));
              declared.add(
                  new Declared(
                      new Merchant(name, routes(node.get("routes"), 0), mode(node)),
                      appCredentials(node)));
            });
    return new MerchantSettings(
        List.copyOf(declared),
        passthrough.isPresent() ? passthrough(passthrough.get("routes")) : List.of(),
        mode(passthrough),
        suite.isPresent() ? appCredentials(suite) : null,
        returnHosts(root.get("onboarding").keys("returnHosts").get("returnHosts")));
  }

  private static GatewayMode mode(YamlNode node) {
    return node.get("gatewayMode").choice(GatewayMode.class).orElse(GatewayMode.TOTAL);
  }

  private AppCredentials appCredentials(YamlNode node) {
    YamlNode keyNode = node.get("appKey");
    String key = Values.headerValue(keyNode);
    YamlNode first = appKeys.putIfAbsent(key, keyNode);
    if (first != null) {
      keyNode.reject(
          "equals "
              + first.path()
              + " on line "
              + first.line()
              + "; callers are told apart by it, so give each its own");
    }
    return new AppCredentials(key, new Secret(Values.headerValue(node.get("appToken"))));
  }

  private List<Route> passthrough(YamlNode node) {
    List<Route> routes = routes(node, BROUGHT_BY_STORE);
    if (routes.stream().map(route -> route.account().acquirer().name()).distinct().count() > 1) {
      node.reject(
          "must all name one acquirer, since a store's secret is sent to it; declare other stores under merchants");
    }
    List<PaymentMethod> methods =
        routes.stream().flatMap(route -> route.methods().stream()).toList();
    if (Set.copyOf(methods).size() < methods.size()) {
      node.reject(
          "name a method twice, and passthrough has no fallback; keep one route for each method");
    }
    return routes;
  }

  private List<Route> routes(YamlNode node, int brought) {
    List<Route> routes = new ArrayList<>();
    for (YamlNode route : items(node, "add a route with methods, acquirer and credentials")) {
      route.keys("methods", "acquirer", "credentials");
      List<YamlNode> methods = items(route.get("methods"), "list VTEX method names, or cards");
      acquirers
          .named(route.get("acquirer"))
          .ifPresent(
              acquirer -> {
                Account account =
                    new Account(acquirer, credentials(route.get("credentials"), acquirer, brought));
                if (routes.stream().anyMatch(earlier -> clash(earlier.account(), account))) {
                  route
                      .get("credentials")
                      .reject(
                          "name the same account as an earlier route, with other values; refunds could not tell the two apart, so make them equal or declare the acquirer twice");
                }
                routes.add(new Route(methods(methods, acquirer), account));
              });
    }
    return List.copyOf(routes);
  }

  private static boolean clash(Account one, Account other) {
    return one.acquirer().name().equals(other.acquirer().name())
        && one.id().equals(other.id())
        && !one.credentials().equals(other.credentials());
  }

  private static List<YamlNode> items(YamlNode node, String fix) {
    List<YamlNode> items = node.required(fix).list();
    if (node.isList() && items.isEmpty()) {
      node.reject("is empty; " + fix);
    }
    return items;
  }

  private static List<PaymentMethod> methods(List<YamlNode> names, Acquirer acquirer) {
    List<PaymentMethod> offered = acquirer.adapter().capabilities().methods();
    Set<PaymentMethod> methods = new LinkedHashSet<>();
    for (YamlNode node : names) {
      Values.requiredText(node, "name a method")
          .ifPresent(name -> methods.addAll(Methods.named(name, offered, node, acquirer.name())));
    }
    return List.copyOf(methods);
  }

  private Credentials credentials(YamlNode node, Acquirer acquirer, int brought) {
    List<Credentials.Field> fields = acquirer.adapter().credentials();
    node.keys(fields.stream().map(Credentials.Field::name).toList());
    if (fields.size() < brought) {
      node.reject(
          "cannot come from a store: "
              + acquirer.name()
              + " has no client id and secret; declare its stores under merchants");
    }
    Map<String, Secret> values = new HashMap<>();
    for (int i = 0; i < fields.size(); i++) {
      Credentials.Field field = fields.get(i);
      YamlNode value = node.get(field.name());
      if (i < brought) {
        if (value.isPresent()) {
          value.reject(
              "comes from each store's " + (i == 0 ? "AppKey" : "AppToken") + "; remove it");
        }
      } else if (field.required()) {
        values.put(
            field.name(),
            new Secret(Values.requiredText(value, "add it: " + field.help()).orElse(unread)));
      } else {
        Values.text(value).ifPresent(text -> values.put(field.name(), new Secret(text)));
      }
    }
    return new Credentials(Map.copyOf(values));
  }

  private static List<String> returnHosts(YamlNode node) {
    if (!node.isPresent()) {
      return MerchantSettings.DEFAULT_RETURN_HOSTS;
    }
    return node.list().stream()
        .flatMap(item -> item.required().as(MerchantsSection::returnHost).stream())
        .toList();
  }

  private static String returnHost(String text) {
    String host = text.strip().toLowerCase(Locale.ROOT);
    if (!RETURN_HOST.matcher(host).matches()) {
      throw new IllegalArgumentException(
          "must be a host name, such as admin.acme.example or '*.myvtex.com'");
    }
    return host;
  }
}
