package io.cardlane.acquirer.cybersource;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Text;
import java.util.Currency;

/**
 * The processor behind an account, where it has its own fields. The merchant funds the instalments.
 */
enum Processor {
  OTHER(""),
  CIELO("1"),
  VISANET("1"),
  PROSA("03"),
  SANTANDER("03"),
  BANORTE("01"),
  AMEX("02"),
  BBVA(""),
  EGLOBAL("");

  private final String planType;

  Processor(String planType) {
    this.planType = planType;
  }

  void describeInstallments(ObjectNode body, int count) {
    ObjectNode installments = body.putObject("installmentInformation").put("totalCount", count);
    Text.putIfAny(installments, "planType", planType);
    boolean coded = this == BBVA || this == EGLOBAL;
    if (coded) {
      // Months deferred, the count, and the plan without interest.
      installments.put("amount", "00" + (count < 10 ? "0" : "") + count + "03");
    }
    body.withObjectProperty("processingInformation")
        .put("commerceIndicator", coded ? "install_internet" : "install");
  }

  /** A Brazilian card may be both credit and debit, and VisaNet must be told which is meant. */
  void describeCard(ObjectNode card, Currency currency) {
    if (this == VISANET && currency.getCurrencyCode().equals("BRL")) {
      card.put("useAs", "C").put("sourceAccountType", "CR");
    }
  }
}
