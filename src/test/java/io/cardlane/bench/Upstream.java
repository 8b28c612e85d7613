package io.cardlane.bench;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslContext;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Stands for Secure Proxy and the acquirer behind it, at the least cost: it approves everything.
 */
final class Upstream {
  private static final String TOKEN =
      "{\"access_token\":\"bench\",\"token_type\":\"Bearer\",\"expires_in\":86400}";

  private static final String TOTALS =
      "{\"authorization\":{\"status\":\"Approved\",\"returnCode\":\"00\",\"amount\":3190},\"capture\":{\"amount\":3190}}";

  /** Shared, since the connector believes no id that another payment already has. */
  private static final AtomicLong APPROVALS = new AtomicLong();

  final String url;
  volatile Duration delay = Duration.ZERO;

  /** The most calls that waited out the delay at once. */
  final AtomicInteger peak = new AtomicInteger();

  final AtomicLong totalsGiven = new AtomicLong();

  private final AtomicInteger waiting = new AtomicInteger();
  private volatile CompletableFuture<Void> totalsDue = CompletableFuture.completedFuture(null);

  /**
   * @param tls null for plain HTTP
   */
  Upstream(EventLoopGroup loop, SslContext tls) {
    Channel server =
        new ServerBootstrap()
            .group(loop)
            .channel(NioServerSocketChannel.class)
            .option(ChannelOption.SO_BACKLOG, 16_384)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    if (tls != null) {
                      channel.pipeline().addLast(tls.newHandler(channel.alloc()));
                    }
                    channel.pipeline().addLast(new HttpServerCodec(), new Approver());
                  }
                })
            .bind("127.0.0.1", 0)
            .syncUninterruptibly()
            .channel();
    url =
        (tls == null ? "http" : "https")
            + "://127.0.0.1:"
            + ((InetSocketAddress) server.localAddress()).getPort();
  }

  void keepTotalsBack() {
    totalsDue = new CompletableFuture<>();
  }

  void giveTotals() {
    totalsDue.complete(null);
  }

  private final class Approver extends SimpleChannelInboundHandler<HttpObject> {
    private boolean wantsToken;
    private boolean wantsTotals;

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
      if (part instanceof HttpRequest request) {
        wantsToken = request.uri().endsWith("/token");
        wantsTotals =
            request.method().equals(HttpMethod.GET) && request.uri().contains("/transactions/2");
      }
      if (!(part instanceof LastHttpContent)) {
        return;
      }
      if (wantsTotals) {
        totalsDue.thenRun(
            () -> {
              totalsGiven.incrementAndGet();
              reply(context, TOTALS);
            });
        return;
      }
      if (wantsToken || delay.isZero()) {
        reply(context, wantsToken ? TOKEN : approval());
        return;
      }
      peak.accumulateAndGet(waiting.incrementAndGet(), Math::max);
      context
          .executor()
          .schedule(
              () -> {
                waiting.decrementAndGet();
                reply(context, approval());
              },
              delay.toMillis(),
              TimeUnit.MILLISECONDS);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.close();
    }
  }

  /** The status field is for the peers, which hand this body to the load generator as it is. */
  private String approval() {
    return "{\"status\":\"approved\",\"tid\":\"1"
        + (1_001_260_310_000_000_000L + APPROVALS.incrementAndGet())
        + "\",\"nsu\":\"482913057\",\"authorizationCode\":\"305718\",\"dateTime\":\"2030-01-01T10:00:00-03:00\",\"amount\":3190,\"returnCode\":\"00\",\"returnMessage\":\"Success.\"}";
  }

  private static void reply(ChannelHandlerContext context, String body) {
    FullHttpResponse response =
        new DefaultFullHttpResponse(
            HttpVersion.HTTP_1_1,
            HttpResponseStatus.OK,
            ByteBufUtil.writeAscii(context.alloc(), body));
    response
        .headers()
        .set("content-type", "application/json")
        .setInt("content-length", body.length());
    context.writeAndFlush(response);
  }
}
