package io.cardlane.acquirer.contract;

import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import io.cardlane.model.ShopperAction;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;

/** An outcome as a list of words, such as {@code approved}, {@code id=T1}, {@code captured}. */
public final class Facts {
  private final List<String> words = new ArrayList<>();

  private Facts() {}

  public static List<String> of(Outcome outcome) {
    Facts facts = new Facts();
    facts.words.add(outcome.label());
    if (outcome instanceof Outcome.Approved approved) {
      facts.add(approved.receipt());
      facts.add("amount", approved.amount());
      facts.words.add(approved.captured() ? "captured" : "uncaptured");
    } else if (outcome instanceof Outcome.Declined declined) {
      facts.add(declined.receipt());
      facts.add("code", declined.code());
      facts.add("message", declined.message());
      facts.words.add(declined.holdRemains() ? "hold remains" : "no hold");
    } else if (outcome instanceof Outcome.Pending pending) {
      facts.add(pending.receipt());
      facts.add(pending.action());
    } else if (outcome instanceof Outcome.Totals totals) {
      facts.add("held", totals.held().amount());
      facts.add("captured", totals.captured().amount());
      facts.add("refunded", totals.refunded().amount());
      facts.add("refunds", new TreeMap<>(totals.refunds()));
      if (!totals.chargedBack().isZero()) {
        facts.add("chargedBack", totals.chargedBack().amount());
      }
    } else if (outcome instanceof Outcome.NotSent notSent) {
      facts.words.add(notSent.cause().name());
      facts.add("reason", notSent.reason());
    } else if (outcome instanceof Outcome.Unknown unknown) {
      facts.add("reason", unknown.reason());
    }
    return facts.words;
  }

  private void add(Receipt receipt) {
    add("id", receipt.id());
    add("authorizationCode", receipt.authorizationCode());
    add("nsu", receipt.nsu());
    receipt.notes().forEach(this::add);
  }

  private void add(ShopperAction action) {
    if (action instanceof ShopperAction.Redirect redirect) {
      add("redirect", redirect.url());
    } else if (action instanceof ShopperAction.Pix pix) {
      add("pix", pix.code());
    } else if (action instanceof ShopperAction.Invoice invoice) {
      add("invoice", invoice.url());
      add("line", invoice.digitableLine());
      add("barCode", invoice.barCode());
    }
  }

  private void add(String name, Object value) {
    words.add(name + "=" + value);
  }
}
