package io.cardlane.acquirer.pix;

import com.fasterxml.jackson.databind.JsonNode;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.Outcomes;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One Pix that paid a charge. A charge is meant to have one, but a PSP's fault can give it several,
 * under any status.
 *
 * @param returns the amounts that went back or are on their way, ours or not, by their ids
 * @param listed the same returns as the PSP wrote them, failed ones too
 */
record PixTransfer(String endToEndId, Money amount, Map<String, Money> returns, JsonNode listed) {
  static final Money ZERO = Money.of("0", "BRL");

  /** Null if any of them cannot be read. */
  static @Nullable List<PixTransfer> listOf(JsonNode charge) {
    String status = Fields.code(charge.path("status"));
    JsonNode items = charge.path("pix");
    if (Fields.id(charge.path("txid")) == null || status.isEmpty() || !isListOrAbsent(items)) {
      return null;
    }
    Map<String, PixTransfer> transfers = new LinkedHashMap<>();
    for (JsonNode item : items) {
      PixTransfer transfer = of(item);
      if (transfer == null) {
        return null;
      }
      transfers.put(transfer.endToEndId, transfer);
    }
    return transfers.isEmpty() && status.equals("CONCLUIDA")
        ? null
        : List.copyOf(transfers.values());
  }

  static Outcome totals(List<PixTransfer> transfers) {
    Map<String, Money> returns = new HashMap<>();
    transfers.forEach(
        transfer ->
            transfer.returns.forEach((id, amount) -> returns.merge(id, amount, Money::plus)));
    return Outcomes.totals(
        ZERO, transfers.stream().map(PixTransfer::amount).reduce(ZERO, Money::plus), returns);
  }

  boolean canReturn(Money wanted) {
    return !returns.values().stream().reduce(wanted, Money::plus).exceeds(amount);
  }

  Optional<JsonNode> returnNamed(String id) {
    return listed.valueStream().filter(item -> id.equals(Fields.id(item.path("id")))).findFirst();
  }

  @Override
  public String toString() {
    return "[transfer]";
  }

  private static @Nullable PixTransfer of(JsonNode item) {
    String endToEndId = Fields.id(item.path("endToEndId"));
    Money amount = amountOf(item);
    JsonNode listed = item.path("devolucoes");
    if (endToEndId == null || amount == null || !isListOrAbsent(listed)) {
      return null;
    }
    Map<String, Money> returns = new HashMap<>();
    for (JsonNode entry : listed) {
      String id = Fields.id(entry.path("id"));
      Money returned = amountOf(entry);
      String status = Fields.code(entry.path("status"));
      if (id != null
          && returned != null
          && (status.equals("DEVOLVIDO") || status.equals("EM_PROCESSAMENTO"))) {
        returns.put(id, returned);
      } else if (!status.equals("NAO_REALIZADO")) {
        return null;
      }
    }
    return new PixTransfer(endToEndId, amount, returns, listed);
  }

  static @Nullable Money amountOf(JsonNode item) {
    return Fields.amount(item.path("valor"), 0, ZERO.currency());
  }

  private static boolean isListOrAbsent(JsonNode node) {
    return node.isArray() || node.isMissingNode() || node.isNull();
  }
}
