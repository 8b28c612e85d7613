package io.cardlane.config;

import io.cardlane.model.PaymentMethod;
import io.cardlane.yaml.Spelling;
import io.cardlane.yaml.YamlNode;
import java.util.List;
import java.util.stream.Stream;

/** Payment methods as the settings name them. */
final class Methods {
  private Methods() {}

  static boolean isCards(String name) {
    return name.strip().equalsIgnoreCase("cards");
  }

  /** The offered methods that this name stands for. When there is none, the node is rejected. */
  static List<PaymentMethod> named(
      String name, List<PaymentMethod> offered, YamlNode node, String offeredBy) {
    String wanted = new PaymentMethod(name).name();
    List<PaymentMethod> found =
        offered.stream()
            .filter(
                method -> isCards(name) ? isCredit(method) : method.name().equalsIgnoreCase(wanted))
            .toList();
    if (found.isEmpty()) {
      Stream<String> group =
          offered.stream().anyMatch(Methods::isCredit) ? Stream.of("cards") : Stream.empty();
      List<String> names = Stream.concat(group, offered.stream().map(PaymentMethod::name)).toList();
      node.reject(
          "names '"
              + name
              + "', which is not a method of "
              + offeredBy
              + "; "
              + Spelling.hint(name, names));
    }
    return found;
  }

  private static boolean isCredit(PaymentMethod method) {
    return method.kind() == PaymentMethod.Kind.CREDIT;
  }
}
