package io.cardlane.acquirer.pix;

import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Operation;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Outcome;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One refund. It goes to the transfer that the receipt names, or else to another of the charge that
 * has enough left. Its id is unique only within a transfer, so all are searched before another is
 * tried.
 */
record PixRefund(String api, String chargeUrl, Operation operation) {
  Exchange send() {
    String known = knownTransfer();
    if (known == null) {
      return sendToAnother(new Outcome.Declined("not-paid", "There is no paid Pix to refund"));
    }
    return PixExchanges.then(
        sendTo(known),
        outcome ->
            outcome instanceof Outcome.Declined refusal && refusal.receipt().id() == null
                ? sendToAnother(refusal)
                : Exchange.done(outcome));
  }

  Exchange find() {
    String known = knownTransfer();
    Exchange elsewhere = searchCharge(transfers -> Exchange.done(new Outcome.Absent()));
    return known == null
        ? elsewhere
        : PixExchanges.then(
            PixExchanges.read(url(known), PixRefund::state),
            found -> found instanceof Outcome.Absent ? elsewhere : Exchange.done(found));
  }

  private Exchange sendToAnother(Outcome refusal) {
    return searchCharge(
        transfers ->
            transfers.stream()
                .filter(
                    transfer ->
                        !transfer.endToEndId().equals(knownTransfer())
                            && transfer.canReturn(operation.amount()))
                .findFirst()
                .map(transfer -> sendTo(transfer.endToEndId()))
                .orElse(Exchange.done(refusal)));
  }

  private Exchange searchCharge(Function<List<PixTransfer>, Exchange> ifUnlisted) {
    return new Exchange.Direct(
        DirectCall.query("GET", chargeUrl),
        reply -> {
          List<PixTransfer> transfers = reply.isSuccess() ? PixTransfer.listOf(reply.json()) : null;
          if (transfers == null) {
            return Exchange.done(new Outcome.Unknown("the charge's payments cannot be read"));
          }
          return transfers.stream()
              .flatMap(transfer -> transfer.returnNamed(operation.reference()).stream())
              .findFirst()
              .map(refund -> Exchange.done(PixReplies.refund(refund)))
              .orElseGet(() -> ifUnlisted.apply(transfers));
        });
  }

  private Exchange sendTo(String endToEndId) {
    Body amount =
        Body.json(Body.object().put("valor", operation.amount().amount().toPlainString()));
    return PixExchanges.sendOrRead(
        DirectCall.command("PUT", url(endToEndId)).body(amount),
        PixRefund::state,
        PixRefund::state);
  }

  private @Nullable String knownTransfer() {
    return operation.charge().receipt().notes().get(PixReplies.END_TO_END_ID);
  }

  private String url(String endToEndId) {
    return api
        + "/pix/"
        + Text.escape(endToEndId)
        + "/devolucao/"
        + Text.escape(operation.reference());
  }

  private static Outcome state(Reply reply) {
    return PixReplies.refund(reply.json());
  }
}
