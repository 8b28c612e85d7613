package io.cardlane.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

/** The socket is a stand-in here, since a real one cannot be made to hold or fail one write. */
class ConnectionGuardTest {
  private final List<ChannelPromise> writes = new ArrayList<>();
  private final EmbeddedChannel channel =
      new EmbeddedChannel(
          new ChannelOutboundHandlerAdapter() {
            @Override
            public void write(
                ChannelHandlerContext context, Object message, ChannelPromise promise) {
              writes.add(promise);
            }
          });

  @BeforeEach
  void guard() {
    channel.pipeline().addLast(new ConnectionGuard(channel, Duration.ofSeconds(10), () -> false));
  }

  @Test
  void anAnswerIsDeliveredOnlyOnceTheSocketHasTakenIt() {
    CompletableFuture<Void> delivery = deliver();
    assertThat(delivery).isNotDone();

    writes.get(0).setSuccess();

    assertThat(delivery).isCompleted();
  }

  @Test
  void aWriteThatFailsIsNoDelivery() {
    CompletableFuture<Void> delivery = deliver();

    writes.get(0).setFailure(new IOException("Broken pipe"));

    assertThat(delivery).isCompletedExceptionally();
  }

  @Test
  void aConnectionThatClosesDuringOrBeforeTheWriteIsNoDelivery() {
    CompletableFuture<Void> during = deliver();

    channel.close();

    assertThat(during).isCompletedExceptionally();
    assertThat(deliver()).isCompletedExceptionally();
    assertThat(writes).hasSize(1);
  }

  private CompletableFuture<Void> deliver() {
    Runnable send =
        () ->
            channel.writeAndFlush(
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.OK));
    CompletableFuture<Void> delivery =
        ConnectionGuard.of(channel).deliver(() -> Mono.fromRunnable(send)).toFuture();
    channel.runPendingTasks();
    return delivery;
  }
}
