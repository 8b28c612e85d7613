package io.cardlane.serve;

import io.netty.channel.Channel;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.reactivestreams.Publisher;
import org.springframework.core.io.buffer.DataBuffer;
import org.springframework.http.server.reactive.HttpHandler;
import org.springframework.http.server.reactive.HttpHandlerDecoratorFactory;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.http.server.reactive.ServerHttpResponseDecorator;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;
import reactor.netty.http.server.HttpServer;
import reactor.netty.resources.LoopResources;

/** Limits the admin port, and gives it its own event loop so that it answers under overload. */
final class AdminConnections implements HttpHandlerDecoratorFactory, AutoCloseable {
  private static final int MAX_CONNECTIONS = 512;
  private static final Duration SLOW_CLIENT = Duration.ofSeconds(10);
  private static final Duration IDLE = Duration.ofSeconds(75);

  private final LoopResources loop = LoopResources.create("admin", 1, true);
  private final Scheduler onLoop =
      Schedulers.fromExecutor(loop.onServer(LoopResources.DEFAULT_NATIVE));
  private final AtomicInteger connections = new AtomicInteger();

  HttpServer limit(HttpServer server) {
    return server
        .runOn(loop)
        .idleTimeout(IDLE)
        .requestTimeout(SLOW_CLIENT)
        .doOnChannelInit((observer, channel, address) -> admit(channel));
  }

  /** An answer written from another thread can stall the connection's next request. */
  @Override
  public HttpHandler apply(HttpHandler handler) {
    return (request, response) -> handler.handle(request, writtenOnLoop(response));
  }

  @Override
  public void close() {
    loop.disposeLater(Duration.ZERO, SLOW_CLIENT).block();
  }

  private ServerHttpResponse writtenOnLoop(ServerHttpResponse response) {
    return new ServerHttpResponseDecorator(response) {
      @Override
      public Mono<Void> writeWith(Publisher<? extends DataBuffer> body) {
        return Mono.defer(() -> response.writeWith(body)).subscribeOn(onLoop);
      }
    };
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a refused connection to close.
  private void admit(Channel channel) {
    channel.closeFuture().addListener(closed -> connections.decrementAndGet());
    if (connections.incrementAndGet() > MAX_CONNECTIONS) {
      channel.close();
    }
  }
}
