package io.cardlane.protocol;

import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpStatusClass;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.function.BooleanSupplier;

/**
 * Holds a connection to one request at a time. The server would queue pipelined requests without
 * bound; here they are dropped, and the answer under way closes the connection.
 */
final class ConnectionGuard extends ChannelDuplexHandler {
  /** A refused body is read on so that its sender gets to see the answer, but only this far. */
  private static final long MAX_DISCARDED = 16L * BodyBuffer.MAX_BYTES;

  private final BooleanSupplier stopping;
  private boolean unanswered;
  private boolean pipelined;
  private boolean interim;
  private long bodyBytes;

  ConnectionGuard(BooleanSupplier stopping) {
    this.stopping = stopping;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    if (message instanceof HttpRequest) {
      pipelined |= unanswered;
      unanswered = true;
      bodyBytes = 0;
    }
    if (message instanceof HttpContent content) {
      bodyBytes += content.content().readableBytes();
    }
    if (bodyBytes > MAX_DISCARDED) {
      ReferenceCountUtil.release(message);
      context.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    } else if (pipelined) {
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
    unanswered &= !ends;
    context
        .write(message, promise.unvoid())
        .addListener(
            ends && last ? ChannelFutureListener.CLOSE : ChannelFutureListener.CLOSE_ON_FAILURE);
  }
}
