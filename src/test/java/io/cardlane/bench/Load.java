package io.cardlane.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.ssl.SslContext;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.HdrHistogram.Histogram;

/** One run of the load generator. All its state lives on one event loop. */
final class Load implements AutoCloseable {
  /** Latencies are of approved answers, in microseconds. */
  record Result(long approved, long others, double seconds, Histogram latency) {
    double perSecond() {
      return approved / seconds;
    }

    double millisAt(double percentile) {
      return latency.getValueAtPercentile(percentile) / 1000.0;
    }
  }

  private static final long PATIENCE_SECONDS = 60;

  private final EventLoopGroup loop;
  private final Subject subject;
  private final List<Channel> channels = new ArrayList<>();
  private final Queue<Connection> idle = new ArrayDeque<>();
  private final Queue<Long> overdue = new ArrayDeque<>();
  private final Histogram latency = new Histogram(3);
  private final CompletableFuture<Void> drained = new CompletableFuture<>();
  private long refillUntil;
  private long outstanding;
  private long others;
  private boolean ending;

  /**
   * @param tls null for plain HTTP
   */
  Load(EventLoopGroup loop, Subject subject, SslContext tls, int connections) {
    this.loop = loop;
    this.subject = subject;
    this.refillUntil = System.nanoTime();
    for (int n = 0; n < connections; n++) {
      channels.add(
          new Bootstrap()
              .group(loop)
              .channel(NioSocketChannel.class)
              .handler(
                  new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                      if (tls != null) {
                        channel.pipeline().addLast(tls.newHandler(channel.alloc()));
                      }
                      Connection connection = new Connection(channel);
                      channel
                          .pipeline()
                          .addLast(
                              new HttpResponseDecoder(),
                              new HttpObjectAggregator(1 << 16),
                              connection);
                      idle.add(connection);
                    }
                  })
              .connect("127.0.0.1", subject.ports.get(n % subject.ports.size()))
              .syncUninterruptibly()
              .channel());
    }
  }

  /** Every connection sends its next request as soon as it has an answer. */
  Result saturate(Duration length) throws Exception {
    long start = System.nanoTime();
    loop.execute(
        () -> {
          refillUntil = start + length.toNanos();
          channels.forEach(each -> offer(System.nanoTime()));
        });
    Thread.sleep(length.toMillis());
    return finish(start);
  }

  /** Latency counts from when each request was due, so a stall cannot hide those behind it. */
  Result atRate(int perSecond, Duration length) throws Exception {
    long start = System.nanoTime();
    for (long n = 0; n < perSecond * length.toSeconds(); n++) {
      long due = start + n * 1_000_000_000L / perSecond;
      while (System.nanoTime() < due) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      loop.execute(() -> offer(due));
    }
    return finish(start);
  }

  @Override
  public void close() {
    channels.stream()
        .map(Channel::close)
        .toList()
        .forEach(closing -> closing.syncUninterruptibly());
  }

  private Result finish(long start) throws Exception {
    loop.execute(
        () -> {
          ending = true;
          checkDrained();
        });
    drained.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
    subject.others += others;
    return new Result(latency.getTotalCount(), others, (System.nanoTime() - start) / 1e9, latency);
  }

  private void offer(long due) {
    outstanding++;
    if (idle.isEmpty()) {
      overdue.add(due);
    } else {
      idle.remove().send(due);
    }
  }

  private void checkDrained() {
    if (ending && outstanding == 0) {
      drained.complete(null);
    }
  }

  private final class Connection extends SimpleChannelInboundHandler<FullHttpResponse> {
    private final Channel channel;
    private int serial = -1;
    private long due;

    Connection(Channel channel) {
      this.channel = channel;
    }

    void send(long dueAt) {
      due = dueAt;
      serial = subject.sent++;
      channel.writeAndFlush(subject.creates.write(channel.alloc(), serial));
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, FullHttpResponse response) {
      long now = System.nanoTime();
      if (response.status().code() == 200
          && response.content().toString(UTF_8).contains("\"status\":\"approved\"")) {
        subject.approved.set(serial);
        latency.recordValue((now - due) / 1000);
      } else {
        others++;
      }
      serial = -1;
      outstanding--;
      if (overdue.isEmpty()) {
        idle.add(this);
      } else {
        send(overdue.remove());
      }
      if (now < refillUntil) {
        offer(now);
      }
      checkDrained();
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      idle.remove(this);
      if (serial >= 0) {
        others++;
        outstanding--;
        checkDrained();
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.close();
    }
  }
}
