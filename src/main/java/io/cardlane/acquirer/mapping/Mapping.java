package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.AdapterType;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Capabilities.Trait;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.LookUp;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Lane;
import io.cardlane.model.OperationKind;
import io.cardlane.yaml.Problem;
import io.cardlane.yaml.YamlNode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A mapping file, checked and compiled. It is a kind of adapter like any written in Java. */
final class Mapping implements AdapterType {
  private static final Pattern FIELD_NAME = Pattern.compile("[A-Za-z]\\w*");

  final List<Credentials.Field> credentials = new ArrayList<>();
  final Map<OperationKind, List<MappedCall>> operations = new EnumMap<>(OperationKind.class);
  final Map<String, String> places = new HashMap<>();
  final Map<String, String> testCard = new HashMap<>();
  final List<Problem> warnings = new ArrayList<>();
  final Scope account;
  final String file;
  final String text;
  final Set<String> variables;
  final Units units;
  final List<MappedCall> authorize;
  final List<MappedCall> lookUp;
  final List<MappedCall> totals;
  final List<MappedCall> reverse;
  final List<MappedCall> probe;
  final Auth auth;
  final @Nullable MappedWebhooks webhooks;
  final Capabilities capabilities;

  private final Map<String, String> testUrls = new LinkedHashMap<>();
  private final Map<String, String> liveUrls = new LinkedHashMap<>();

  Mapping(YamlNode root, String text) {
    this.file = root.file();
    this.text = text;
    root.required("start from the one that 'cardlane init DIR --acquirer mapping' writes")
        .keys(
            "version",
            "urls",
            "supports",
            "credentials",
            "auth",
            "authorize",
            "capture",
            "cancel",
            "refund",
            "lookUp",
            "totals",
            "reverse",
            "probe",
            "replies",
            "webhooks",
            "testCard");
    root.get("version").required("add 'version: 1'").integer(1, 1);
    variables = Mentions.withFields(root);
    root.map().forEach((key, node) -> places.put(key, Expression.place(node)));
    readUrls(root.get("urls"));
    root.get("testCard")
        .keys("number", "expiry", "csc", "holder", "declinedNumber", "declinedHolder")
        .map()
        .forEach((key, node) -> node.text().ifPresent(value -> testCard.put(key, value)));
    root.get("credentials")
        .required("name what each merchant has, like 'apiKey: secret'")
        .map()
        .forEach(this::readCredential);
    units = Supports.units(root.get("supports"));
    Common common = common(root.get("replies"));
    account = common.account();
    authorize =
        MappedCall.listOf(
            root.get("authorize").required(), "Authorisation", Purpose.AUTHORIZE, common);
    operations.put(
        OperationKind.CAPTURE,
        MappedCall.listOf(root.get("capture"), "Capture", Purpose.OPERATE, common));
    operations.put(
        OperationKind.CANCEL,
        MappedCall.listOf(root.get("cancel"), "Cancel", Purpose.OPERATE, common));
    operations.put(
        OperationKind.REFUND,
        MappedCall.listOf(root.get("refund"), "Refund", Purpose.OPERATE, common));
    lookUp = MappedCall.listOf(root.get("lookUp"), "Look-up", Purpose.FIND_CHARGE, common);
    totals = MappedCall.listOf(root.get("totals"), "Totals", Purpose.TOTALS, common);
    reverse =
        MappedCall.listOf(root.get("reverse"), "Reversal by reference", Purpose.REVERSE, common);
    probe = MappedCall.listOf(root.get("probe"), "Credentials check", Purpose.PROBE, common);
    auth =
        new Auth(
            root.get("auth"),
            common,
            MappedCall.withFollowers(authorize)
                .filter(call -> call.lane() == Lane.SECURE)
                .toList());
    webhooks =
        root.get("webhooks").isPresent() ? new MappedWebhooks(root.get("webhooks"), common) : null;
    capabilities = Supports.capabilities(root.get("supports"), traits());
    checkMethods(root.get("authorize"));
  }

  @Override
  public String name() {
    return MappingType.NAME;
  }

  @Override
  public Map<String, String> defaultUrls(boolean live) {
    return Collections.unmodifiableMap(live ? liveUrls : testUrls);
  }

  @Override
  public Adapter create(Setup setup) {
    return new MappedAdapter(this, setup, Input.EMPTY, true);
  }

  List<MappedCall> calls(OperationKind kind) {
    return operations.getOrDefault(kind, List.of());
  }

  Stream<MappedCall> calls() {
    Stream<MappedCall> operating =
        operations.values().stream()
            .flatMap(List::stream)
            .flatMap(call -> Stream.concat(Stream.of(call), call.lookUps.stream()));
    return Stream.concat(
            Stream.of(authorize, lookUp, reverse, probe).flatMap(List::stream),
            Stream.concat(operating, totals.stream()))
        .flatMap(call -> MappedCall.withFollowers(List.of(call)));
  }

  Set<LookUp> inferringAbsence() {
    Set<LookUp> kinds = EnumSet.noneOf(LookUp.class);
    if (MappedCall.withFollowers(lookUp).anyMatch(call -> call.replies.infersAbsence())) {
      kinds.add(LookUp.AUTHORIZATION);
    }
    operations.forEach(
        (kind, calls) -> {
          if (calls.stream()
              .flatMap(call -> MappedCall.withFollowers(call.lookUps))
              .anyMatch(call -> call.replies.infersAbsence())) {
            kinds.add(LookUp.of(kind));
          }
        });
    return Collections.unmodifiableSet(kinds);
  }

  private void readUrls(YamlNode urls) {
    urls.get("api").required("give the API's base URL, like 'api: {test: URL, live: URL}'");
    urls.map()
        .forEach(
            (name, node) -> {
              node.keys("test", "live");
              testUrls.put(name, node.get("test").as(Mapping::baseUrl).orElse(""));
              liveUrls.put(name, node.get("live").as(Mapping::baseUrl).orElse(""));
            });
  }

  private static String baseUrl(String text) {
    String url = Fields.link(TextNode.valueOf(text));
    if (url == null || url.contains("?") || url.contains("#") || url.contains("@")) {
      throw new IllegalArgumentException(
          "must be a URL like https://api.acquirer.example/v1, with no query");
    }
    return url.replaceAll("/+$", "");
  }

  private void readCredential(String name, YamlNode node) {
    if (!FIELD_NAME.matcher(name).matches()) {
      node.reject("must be named with letters and digits, like apiKey");
    }
    boolean full = node.isMap();
    YamlNode role = full ? node.keys("role", "required", "help").get("role") : node;
    credentials.add(
        new Credentials.Field(
            name,
            role.required("give its role: account, secret or setting")
                .choice(Credentials.Role.class)
                .orElse(Credentials.Role.SECRET),
            !full || node.get("required").bool().orElse(true),
            (full ? node.get("help").text() : Optional.<String>empty())
                .map(help -> Text.clip(help, 200))
                .orElse("From the acquirer")));
  }

  private Common common(YamlNode replies) {
    Scope account =
        Scope.EMPTY
            .with(CallVariables.account(credentials, new Credentials(Map.of()), false))
            .with(CallVariables.nowShape());
    List<String> secrets =
        credentials.stream()
            .filter(field -> field.role() == Credentials.Role.SECRET)
            .map(Credentials.Field::name)
            .toList();
    Set<String> headerNames = new HashSet<>();
    List<OutcomeRule> rules =
        OutcomeRule.listOf(
            replies,
            Purpose.ERRORS,
            Details.OF_REPLY,
            Scope.EMPTY.with(Replies.status(0)).reading(headerNames));
    return new Common(account, testUrls.keySet(), secrets, units, rules, headerNames);
  }

  private Set<Trait> traits() {
    Set<Trait> traits = EnumSet.noneOf(Trait.class);
    if (MappedCall.withFollowers(lookUp).anyMatch(call -> call.replies.canProveAbsence())) {
      traits.add(Trait.PROVES_ABSENCE);
    }
    if (!calls(OperationKind.REFUND).isEmpty()) {
      traits.add(Trait.REFUNDS);
    }
    if (webhooks != null && webhooks.announcePayments()) {
      traits.add(Trait.WEBHOOKS);
    }
    return traits;
  }

  private void checkMethods(YamlNode node) {
    for (boolean card : List.of(true, false)) {
      capabilities.methods().stream()
          .filter(
              method ->
                  method.isCard() == card
                      && node.isPresent()
                      && MappedCall.taking(card, authorize).isEmpty())
          .findFirst()
          .ifPresent(
              method ->
                  node.reject(
                      "has no call for "
                          + method
                          + ", which supports.methods lists; "
                          + (card
                              ? "give a field of its body the value $card.number"
                              : "make it a list, and add a call with no card")));
    }
  }
}
