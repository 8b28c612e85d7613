package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.yaml.YamlNode;
import java.util.List;
import java.util.stream.Stream;

/**
 * Where a call stands in its step's row of calls.
 *
 * @param number counted from 1
 * @param afterAmount an earlier call sent an amount
 * @param kept the names under the earlier calls' {@code keep}
 */
record Position(Purpose purpose, int number, boolean afterAmount, List<String> kept) {
  static Position first(Purpose purpose) {
    return new Position(purpose, 1, false, List.of());
  }

  /** Whether this call only leads up to the one that states an amount. */
  boolean isPreparatory(YamlNode call) {
    return purpose.movesMoney()
        && !afterAmount
        && call.get("then").isPresent()
        && !Mentions.sendsAnAmount(call);
  }

  /**
   * Whether an earlier call may have moved money. In an operation any may: a cancel has no amount.
   */
  boolean afterMoney() {
    return purpose == Purpose.AUTHORIZE ? afterAmount : purpose.movesMoney() && number > 1;
  }

  Position after(YamlNode call) {
    return new Position(
        purpose,
        number + 1,
        afterAmount || Mentions.sendsAnAmount(call),
        Stream.concat(kept.stream(), call.get("keep").map().keySet().stream()).toList());
  }

  ObjectNode shape() {
    ObjectNode shape = purpose.shape();
    if (number > 1) {
      shape.putObject("previous");
    }
    kept.forEach(name -> shape.withObjectProperty("kept").putObject(name));
    return shape;
  }
}
