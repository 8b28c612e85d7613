package io.cardlane.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.Webhook;
import io.cardlane.audit.Audit;
import io.cardlane.audit.AuditEvent;
import io.cardlane.merchant.RateLimit;
import io.cardlane.payment.Payments;
import io.cardlane.protocol.request.Ids;
import java.net.InetAddress;
import java.util.Map;
import java.util.function.Predicate;
import reactor.core.publisher.Mono;

/** Takes acquirers' webhooks. Their adapters verify them; this checks only where they come from. */
final class WebhookHandler implements InboundCall.Handler {
  // Anyone can send an unsigned webhook, and each is audited.
  private final RateLimit rate = new RateLimit(500, "webhooks");
  private final Payments payments;
  private final Map<String, Predicate<InetAddress>> sources;
  private final Origins origins;
  private final Audit audit;

  WebhookHandler(
      Payments payments,
      Map<String, Predicate<InetAddress>> sources,
      Origins origins,
      Audit audit) {
    this.payments = payments;
    this.sources = sources;
    this.origins = origins;
    this.audit = audit;
  }

  @Override
  public Mono<Void> handle(InboundCall call) {
    String acquirer = Ids.check("acquirer", call.pathVariable("acquirer"));
    String merchant = Ids.check("merchant", call.pathVariable("merchant"));
    String origin = origins.label(call);
    Predicate<InetAddress> allowed = sources.get(acquirer);
    InetAddress address = origins.address(call);
    if (allowed != null && (address == null || !allowed.test(address))) {
      audit.record(new AuditEvent.AuthenticationFailed("webhook of " + acquirer, origin));
      throw new HttpError(
          401, "source-not-allowed", origin + " is not among this acquirer's webhookSources");
    }
    rate.admit();
    return call.body()
        .flatMap(
            body -> payments.receive(acquirer, merchant, origin, new Webhook(call::header, body)))
        .flatMap(reading -> answer(call, reading));
  }

  private static Mono<Void> answer(InboundCall call, Webhook.Reading reading) {
    if (reading instanceof Webhook.Accepted accepted) {
      String reply = accepted.replyBody();
      return call.send(
          200, reply.startsWith("{") ? InboundCall.JSON : "text/plain", reply.getBytes(UTF_8));
    }
    if (reading instanceof Webhook.Malformed malformed) {
      throw new HttpError(400, "malformed-webhook", malformed.reason());
    }
    throw new HttpError(401, "webhook-rejected", ((Webhook.Rejected) reading).reason());
  }
}
