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

  private enum State {
    WAITING,
    SENT,
    ABANDONED
  }

  private final Request request;
  private final Target target;
  private final @Nullable Target forwardTo;
  private final long deadline;
  private final AtomicReference<State> state = new AtomicReference<>(State.WAITING);
  private volatile @Nullable InetAddress peer;

  /**
   * @param deadline as {@link System#nanoTime} counts
   */
  Transmission(Request request, Target target, @Nullable Target forwardTo, long deadline) {
    this.request = request;
    this.target = target;
    this.forwardTo = forwardTo;
    this.deadline = deadline;
  }

  static final class ReplyTooLarge extends RuntimeException {
    private static final long serialVersionUID = 1;

    ReplyTooLarge() {
      super("the reply is over " + (MAX_REPLY_BYTES >> 20) + " MiB", null, false, false);
    }
  }

  /** Host and path go to the client apart, so nothing parses the URL a second time. */
  static HttpClient aimed(HttpClient client, Target target) {
    InetSocketAddress unresolved = InetSocketAddress.createUnresolved(target.host(), target.port());
    return client.remoteAddress(() -> unresolved);
  }

  Mono<Reply> over(HttpClient client) {
    return aimed(client, target)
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
    return state.compareAndExchange(State.WAITING, State.ABANDONED) == State.SENT;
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
      headers.set(Request.FORWARD + "To", forwardTo.url());
    }
    Channel channel = ((Connection) head).channel();
    if (!channel.isActive()) {
      return Mono.error(new ClosedChannelException());
    }
    // The time-out's own thread may be late, and the ledger's lease ends with the deadline.
    if (System.nanoTime() - deadline >= 0 || !state.compareAndSet(State.WAITING, State.SENT)) {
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
