package io.cardlane.protocol;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.AttributeKey;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.Future;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.publisher.MonoSink;
import reactor.netty.channel.AbortedException;

/**
 * Holds a connection to one request at a time, and tells when its answer is out. The server would
 * queue pipelined requests without bound; here they are dropped, and the answer under way closes
 * the connection.
 */
final class ConnectionGuard extends ChannelDuplexHandler {
  private static final AttributeKey<ConnectionGuard> KEY =
      AttributeKey.valueOf(ConnectionGuard.class, "guard");

  private final Channel channel;
  private final Duration readTimeout;
  private final BooleanSupplier stopping;
  private boolean receiving;
  private boolean unanswered;
  private boolean pipelined;
  private boolean interim;
  private @Nullable Future<?> cutOff;
  private @Nullable MonoSink<Void> writer;

  ConnectionGuard(Channel channel, Duration readTimeout, BooleanSupplier stopping) {
    this.channel = channel;
    this.readTimeout = readTimeout;
    this.stopping = stopping;
  }

  static ConnectionGuard of(Channel channel) {
    return requireNonNull(channel.attr(KEY).get());
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    channel.attr(KEY).set(this);
  }

  /**
   * Completes once the socket has taken the whole answer. The server's own signal comes before the
   * write is even tried. And an answer sent from another thread can be overtaken by the next
   * request, after which the server may stop reading, so this sends from the event loop.
   */
  Mono<Void> deliver(Supplier<Mono<Void>> send) {
    return Mono.create(
        sink ->
            channel
                .eventLoop()
                .execute(
                    () -> {
                      if (channel.isActive()) {
                        writer = sink;
                        Mono.defer(send).subscribe(null, sink::error);
                      } else {
                        sink.error(AbortedException.beforeSend());
                      }
                    }));
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (message instanceof HttpRequest) {
      pipelined |= unanswered;
      unanswered = true;
    }
    receiving = !(message instanceof LastHttpContent);
    if (!receiving && cutOff != null) {
      cutOff.cancel(false);
      cutOff = null;
    }
    if (pipelined) {
      ReferenceCountUtil.release(message);
    } else {
      context.fireChannelRead(message);
    }
  }

  @Override
  public void write(ChannelHandlerContext context, Object message, ChannelPromise promise) {
    boolean last = pipelined || stopping.getAsBoolean();
    if (message instanceof HttpResponse response) {
      interim = response.status().codeClass() == HttpStatusClass.INFORMATIONAL;
      if (last && !interim) {
        HttpUtil.setKeepAlive(response, false);
      }
    }
    boolean ends = message instanceof LastHttpContent && !interim;

    if (ends && receiving) {
      // A refused body is read on, so that its sender gets to see the answer, but not for ever.
      cutOff =
          context.executor().schedule(this::hangUp, readTimeout.toMillis(), TimeUnit.MILLISECONDS);
    }
    ChannelPromise written = promise.unvoid();
    if (ends) {
      written.addListener(result -> answered(result.isSuccess()));
    }
    context
        .write(message, written)
        .addListener(
            ends && last ? ChannelFutureListener.CLOSE : ChannelFutureListener.CLOSE_ON_FAILURE);
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    if (cutOff != null) {
      cutOff.cancel(false);
    }
    answered(false);
    context.fireChannelInactive();
  }

  private void hangUp() {
    channel.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
  }

  private void answered(boolean written) {
    unanswered = false;
    MonoSink<Void> waiting = writer;
    writer = null;
    if (waiting != null && written) {
      waiting.success();
    } else if (waiting != null) {
      waiting.error(AbortedException.beforeSend());
    }
  }
}
