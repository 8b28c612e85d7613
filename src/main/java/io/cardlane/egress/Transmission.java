package io.cardlane.egress;

import com.google.common.net.InetAddresses;
import io.cardlane.acquirer.Reply;
import io.cardlane.allowlist.Target;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.channels.ClosedChannelException;
import java.util.Arrays;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Mono;
import reactor.netty.Connection;
import reactor.netty.NettyOutbound;
import reactor.netty.http.client.HttpClient;
import reactor.netty.http.client.HttpClientRequest;

/** One request on the wire, which knows for certain whether any of it may have left. */
final class Transmission {
  static final int MAX_REPLY_BYTES = 2 << 20;

  private enum Progress {
    WAITING,
    SENT,
    ABANDONED
  }

  private final OutboundRequest request;
  private final Target target;
  private final @Nullable Target forwardTo;
  private final Deadline sendBy;
  private final AtomicReference<Progress> state = new AtomicReference<>(Progress.WAITING);
  private volatile @Nullable InetAddress peer;

  Transmission(
      OutboundRequest request, Target target, @Nullable Target forwardTo, Deadline sendBy) {
    this.request = request;
    this.target = target;
    this.forwardTo = forwardTo;
    this.sendBy = sendBy;
  }

  static final class ReplyTooLarge extends RuntimeException {
    private static final long serialVersionUID = 1;

    ReplyTooLarge() {
      super("the reply is over " + (MAX_REPLY_BYTES >> 20) + " MiB", null, false, false);
    }
  }

  /** Host and path go to the client apart, so nothing parses the URL a second time. */
  static HttpClient addressedTo(HttpClient client, Target target) {
    InetSocketAddress unresolved = InetSocketAddress.createUnresolved(target.host(), target.port());
    return client.remoteAddress(() -> unresolved);
  }

  Mono<Reply> over(HttpClient client) {
    return addressedTo(client, target)
        .request(HttpMethod.valueOf(request.method()))
        .uri(target.pathAndQuery())
        .send(this::write)
        .response(
            (response, content) ->
                content
                    .collect(() -> Unpooled.buffer(0), Transmission::append)
                    .map(
                        body ->
                            new Reply(
                                response.status().code(),
                                response.responseHeaders()::get,
                                bytes(body))))
        .single();
  }

  /** Makes sure that nothing leaves from now on, and tells whether something may have already. */
  boolean abandon() {
    return state.compareAndExchange(Progress.WAITING, Progress.ABANDONED) == Progress.SENT;
  }

  /** The address that the request went to; null if none, or if an outbound proxy chose it. */
  @Nullable String address() {
    InetAddress address = peer;
    return address == null ? null : InetAddresses.toAddrString(address);
  }

  private Publisher<Void> write(HttpClientRequest head, NettyOutbound outbound) {
    HttpHeaders headers =
        head.requestHeaders()
            .set(HttpHeaderNames.HOST, target.authority())
            .set(HttpHeaderNames.USER_AGENT, "Cardlane")
            .set(HttpHeaderNames.ACCEPT, "application/json");
    request.headers().forEach((name, value) -> headers.set(name, value.strip()));
    if (forwardTo != null) {
      headers.set(OutboundRequest.FORWARD + "To", forwardTo.url());
    }
    Channel channel = ((Connection) head).channel();
    if (!channel.isActive()) {
      return Mono.error(new ClosedChannelException());
    }
    // The timer's thread may be late, so the deadline is checked again just before the write.
    if (sendBy.hasPassed() || !state.compareAndSet(Progress.WAITING, Progress.SENT)) {
      return Mono.error(new TimeoutException());
    }
    if (Tunnel.destination(channel) instanceof InetSocketAddress destination) {
      peer = destination.getAddress();
    }
    byte[] body = request.body();
    return body == null ? outbound : outbound.send(Mono.just(Unpooled.wrappedBuffer(body)));
  }

  private static void append(ByteBuf body, ByteBuf chunk) {
    if (body.readableBytes() + chunk.readableBytes() > MAX_REPLY_BYTES) {
      throw new ReplyTooLarge();
    }
    body.writeBytes(chunk);
  }

  private static byte[] bytes(ByteBuf body) {
    return Arrays.copyOfRange(
        body.array(), body.arrayOffset(), body.arrayOffset() + body.readableBytes());
  }
}
