package io.cardlane.egress;

import static io.cardlane.model.Outcome.Cause.UNAVAILABLE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.Exchange;
import io.cardlane.allowlist.AddressRule;
import io.cardlane.allowlist.Target;
import io.cardlane.model.Outcome;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelOption;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Sinks;
import reactor.netty.NettyPipeline;

class FailuresTest extends EgressRig {
  @Test
  void aResetOnAPooledConnectionIsUnknownAndIsNeverResent() {
    assertApproved(run(refund()));
    acquirer.on(
        "/v1/refunds",
        (call, response) ->
            response
                .withConnection(
                    connection -> {
                      connection.channel().config().setOption(ChannelOption.SO_LINGER, 0);
                      connection.channel().pipeline().firstContext().close();
                    })
                .neverComplete());

    assertThat(run(refund())).isInstanceOf(Outcome.Unknown.class);

    assertThat(acquirer.seen).hasSize(2);
  }

  @Test
  void reactorNettysOwnRetryIsOff() {
    try (Connections connections =
        new Connections(EgressSettings.DEFAULTS, NetworkHooks.system(), ClientTls.SYSTEM)) {
      assertThat(
              connections
                  .client(Target.parse("http://127.0.0.1/"), AddressRule.NONE, null)
                  .block(PATIENCE)
                  .configuration()
                  .isRetryDisabled())
          .isTrue();
    }
  }

  @Test
  void aTruncatedOrOversizedReplyIsUnknown() {
    byte[] cutOff = "HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\n{}".getBytes(UTF_8);
    acquirer.on(
        "/v1/refunds",
        (call, response) ->
            response
                .withConnection(
                    connection ->
                        connection
                            .channel()
                            .pipeline()
                            .context(NettyPipeline.HttpCodec)
                            .writeAndFlush(Unpooled.wrappedBuffer(cutOff))
                            .addListener(ChannelFutureListener.CLOSE))
                .neverComplete());
    assertUnknown(run(refund()), "without a whole reply");

    acquirer.on("/v1/refunds", Peer.json(200, " ".repeat(Transmission.MAX_REPLY_BYTES + 1)));
    assertUnknown(run(refund()), "over 2 MiB");
    acquirer.on("/v1/refunds", Peer.json(200, " ".repeat(Transmission.MAX_REPLY_BYTES)));
    assertApproved(run(refund()));
  }

  @Test
  void aHangingCallEndsWithItsBudgetAndIsUnknown() {
    budget = Duration.ofMillis(700);
    gateway.on("/pay/hidden/proxy", Peer.hang());

    // On a busy machine the first handshakes can outlast the budget, and then nothing has left.
    eventually(
        () -> {
          assertUnknown(run(charge()), "timed out");
          assertThat(gateway.seen).isNotEmpty();
        });
  }

  @Test
  void nothingLeavesOnceTheBudgetIsSpent() {
    budget = Duration.ofMillis(200);
    Sinks.Empty<Void> written = Sinks.empty();
    disk = written.asMono();

    assertNotSent(run(refund()), UNAVAILABLE, "audit log");

    assertThat(written.currentSubscriberCount()).isZero();
    assertThat(fence.attempts).isEmpty();
  }

  @Test
  void withNoConnectionACallIsNotSent() {
    fence.ownPorts.remove(acquirer.port());
    assertNotSent(run(refund()), UNAVAILABLE, "no connection");

    names.remove("store.gateway.test");
    assertNotSent(run(charge()), UNAVAILABLE, "does not resolve");
  }

  @Test
  void afterMoneyMayHaveMovedALaterFailureIsUnknown() {
    Exchange refused = command(api("/elsewhere"));

    assertUnknown(run(new Exchange.Secure(chargeCall(), reply -> refused)), "no direct entry");
    assertThat(run(new Exchange.Direct(DirectCall.query("GET", api("/v1/x")), reply -> refused)))
        .isInstanceOf(Outcome.NotSent.class);
  }

  @Test
  void anAdapterThatNeverFinishesIsStopped() {
    assertNotSent(run(endless()), UNAVAILABLE, "over 50 calls");
    assertThat(acquirer.seen).hasSize(50);
  }

  private Exchange endless() {
    return new Exchange.Direct(DirectCall.query("GET", api("/v1/page")), reply -> endless());
  }
}
