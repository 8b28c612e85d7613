package io.cardlane.acquirer.pix;

import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.Reply;
import io.cardlane.acquirer.Text;
import io.cardlane.acquirer.WebhookRegistry;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Receipt;
import java.util.List;

/** A Pix key has one webhook URL, to which the PSP adds {@code /pix}. */
record PixWebhookRegistry(String api) implements WebhookRegistry {
  @Override
  public List<Endpoint> endpoints() {
    return List.of(
        new Endpoint(Lane.DIRECT, "GET", api + "/webhook/*", "Webhook check"),
        new Endpoint(Lane.DIRECT, "PUT", api + "/webhook/*", "Webhook registration"));
  }

  @Override
  public Exchange check(Caller caller, String url) {
    return PixAdditions.on(
        caller.credentials(), PixExchanges.read(address(caller), reply -> compare(reply, url)));
  }

  /** Without the header, Efí insists on a client certificate, which a mere hint has no need of. */
  @Override
  public Exchange register(Caller caller, String url) {
    DirectCall call =
        DirectCall.query("PUT", address(caller))
            .header("x-skip-mtls-checking", "true")
            .body(Body.json(Body.object().put("webhookUrl", url)));
    return PixAdditions.on(
        caller.credentials(),
        Exchange.send(
            call,
            reply ->
                reply.isSuccess() ? new Outcome.Approved(Receipt.NONE) : PixErrors.outcome(reply)));
  }

  private String address(Caller caller) {
    return api + "/webhook/" + Text.escape(caller.credentials().get("pixKey"));
  }

  private static Outcome compare(Reply reply, String url) {
    String registered = reply.json().path("webhookUrl").asText("");
    if (registered.isEmpty()) {
      return new Outcome.Unknown("the reply holds no webhookUrl");
    }
    return registered.equals(url) || registered.startsWith(url + "?")
        ? new Outcome.Approved(Receipt.NONE)
        : new Outcome.Declined("other-url", "Another URL is registered");
  }
}
