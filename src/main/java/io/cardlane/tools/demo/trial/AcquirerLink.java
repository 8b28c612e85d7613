package io.cardlane.tools.demo.trial;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Throwables;
import io.cardlane.allowlist.Decision;
import io.cardlane.allowlist.MalformedUrlException;
import io.cardlane.allowlist.Policy;
import io.cardlane.allowlist.Target;
import io.cardlane.egress.Dialer;
import io.cardlane.model.Lane;
import io.cardlane.sandbox.ProxySimulator;
import io.cardlane.sandbox.wire.WireClient;
import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.util.concurrent.TimeoutException;
import reactor.core.publisher.Mono;

/** The local Secure Proxy's way to the acquirer. Its list is the deployment's secure lane. */
final class AcquirerLink implements ProxySimulator.Destinations {
  private final Policy policy;
  private final Dialer dialer;
  private final Transcript transcript;

  AcquirerLink(Policy policy, Dialer dialer, Transcript transcript) {
    this.policy = policy;
    this.dialer = dialer;
    this.transcript = transcript;
  }

  @Override
  public boolean allows(String url) {
    try {
      return decide(Target.parse(url)).allowed();
    } catch (MalformedUrlException malformed) {
      return false;
    }
  }

  @Override
  public Mono<WireResponse> forward(String paymentId, WireRequest request) {
    Target target = Target.parse(request.target());
    WireRequest aimed =
        new WireRequest(request.method(), target.pathAndQuery(), request.headers(), request.body())
            .with("Host", target.authority());
    transcript.request(Transcript.PROXY, Transcript.ACQUIRER, request);
    return dialer
        .dial(target, decide(target).addresses())
        .flatMap(client -> new WireClient(client).send(aimed, ProxySimulator.PATIENCE))
        .doOnNext(
            reply ->
                transcript.reply(
                    Transcript.ACQUIRER, Transcript.PROXY, reply.status(), reply.body()))
        .doOnError(
            failure ->
                transcript.silence(
                    Transcript.ACQUIRER,
                    Transcript.PROXY,
                    reason(Throwables.getRootCause(failure))));
  }

  private Decision decide(Target target) {
    return policy.decide(Lane.SECURE, "POST", target);
  }

  private static String reason(Throwable failure) {
    return failure instanceof TimeoutException
        ? "nothing came in " + ProxySimulator.PATIENCE.toSeconds() + " s"
        : requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
  }
}
