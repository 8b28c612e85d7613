package io.cardlane.tools.replay;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Notice;
import io.cardlane.acquirer.Webhook;
import io.cardlane.model.Money;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import io.cardlane.payment.rules.Findings;
import java.math.BigDecimal;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** An outcome or a webhook's event in the words of a case's {@code expect}. */
public final class OutcomeFacts {
  static final List<String> KEYS =
      List.of(
          "outcome",
          "id",
          "amount",
          "captured",
          "authorizationCode",
          "nsu",
          "notes",
          "code",
          "message",
          "holdRemains",
          "redirect",
          "app",
          "pix",
          "invoice",
          "held",
          "refunded",
          "refunds",
          "of",
          "chargeId",
          "reference",
          "operationReference",
          "late");

  private OutcomeFacts() {}

  public static ObjectNode of(Outcome outcome) {
    ObjectNode facts = Body.object().put("outcome", outcome.label());
    Receipt receipt = Findings.receipt(outcome);
    facts
        .put("id", receipt.id())
        .put("authorizationCode", receipt.authorizationCode())
        .put("nsu", receipt.nsu());
    new TreeMap<>(receipt.notes())
        .forEach((name, value) -> facts.withObjectProperty("notes").put(name, value));
    if (outcome instanceof Outcome.Approved approved) {
      facts.put("amount", number(approved.amount())).put("captured", approved.captured());
    } else if (outcome instanceof Outcome.Declined declined) {
      facts
          .put("code", declined.code())
          .put("message", declined.message())
          .put("holdRemains", declined.holdRemains());
    } else if (outcome instanceof Outcome.Pending pending) {
      add(pending.action(), facts);
    } else if (outcome instanceof Outcome.Totals totals) {
      facts
          .put("outcome", "found")
          .put("held", number(totals.held()))
          .put("captured", number(totals.captured()))
          .put("refunded", number(totals.refunded()));
      new TreeMap<>(totals.refunds())
          .forEach((id, amount) -> facts.withObjectProperty("refunds").put(id, number(amount)));
    } else if (outcome instanceof Outcome.NotSent notSent) {
      facts.put("reason", notSent.reason());
    } else if (outcome instanceof Outcome.Unknown unknown) {
      facts.put("reason", unknown.reason());
    }
    return facts.removeNulls();
  }

  static List<ObjectNode> of(Webhook.Reading reading) {
    if (reading instanceof Webhook.Rejected rejected) {
      return List.of(Body.object().put("outcome", "rejected").put("reason", rejected.reason()));
    }
    if (reading instanceof Webhook.Malformed malformed) {
      return List.of(Body.object().put("outcome", "malformed").put("reason", malformed.reason()));
    }
    List<Notice> notices = ((Webhook.Accepted) reading).notices();
    return notices.isEmpty()
        ? List.of(Body.object().put("outcome", "ignored"))
        : notices.stream().map(OutcomeFacts::of).toList();
  }

  private static ObjectNode of(Notice notice) {
    ObjectNode facts = Body.object().put("outcome", "lookUp");
    if (notice.news() instanceof Notice.Authorized news) {
      facts = of(news.outcome()).put("amount", number(news.amount()));
    } else if (notice.news() instanceof Notice.Operated news) {
      facts =
          of(news.outcome())
              .put("of", news.kind().label())
              .put("amount", number(news.amount()))
              .put("operationReference", news.operationReference())
              .put("late", news.late());
    } else if (notice.news() instanceof Notice.Chargeback news) {
      facts.put("outcome", "chargeback").put("amount", number(news.amount()));
    }
    return facts
        .put("chargeId", notice.acquirerId())
        .put("reference", notice.reference())
        .removeNulls();
  }

  private static void add(@Nullable ShopperAction action, ObjectNode facts) {
    if (action instanceof ShopperAction.Redirect redirect) {
      facts.put("redirect", redirect.url());
    } else if (action instanceof ShopperAction.Pix pix) {
      facts.put("pix", pix.code());
    } else if (action instanceof ShopperAction.PaymentApp app) {
      facts.putObject("app").put("name", app.appName()).put("payload", app.payload());
    } else if (action instanceof ShopperAction.Invoice invoice) {
      facts
          .putObject("invoice")
          .put("url", invoice.url())
          .put("line", invoice.digitableLine())
          .put("barCode", invoice.barCode())
          .removeNulls();
    }
  }

  private static @Nullable BigDecimal number(@Nullable Money money) {
    return money == null ? null : money.amount();
  }
}
