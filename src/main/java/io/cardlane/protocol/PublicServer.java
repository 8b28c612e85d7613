package io.cardlane.protocol;

import io.cardlane.audit.Audit;
import io.cardlane.merchant.Merchants;
import io.cardlane.merchant.Onboarding;
import io.cardlane.model.Alerts;
import io.cardlane.payment.Payments;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelOption;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.timeout.WriteTimeoutHandler;
import io.netty.util.concurrent.GlobalEventExecutor;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.http.server.reactive.ReactorHttpHandlerAdapter;
import org.springframework.web.reactive.function.server.HandlerStrategies;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.server.adapter.HttpWebHandlerAdapter;
import reactor.core.publisher.Flux;
import reactor.netty.DisposableServer;
import reactor.netty.NettyPipeline;
import reactor.netty.http.server.HttpServer;

/** The port that the Gateway, acquirers and shoppers call. */
public final class PublicServer {
  private static final Logger LOG = LoggerFactory.getLogger(PublicServer.class);
  private static final int MAX_HEAD_BYTES = 16 << 10;

  private final Limits limits;
  private final @Nullable Supplier<SslContext> tls;
  private final Routes routes;
  private final ChannelGroup connections =
      new DefaultChannelGroup(GlobalEventExecutor.INSTANCE, true);
  private final Counter refusedConnections;
  private final DisposableServer server;
  private volatile boolean stopping;

  /** What the routes call. */
  public record Services(
      Payments payments,
      Merchants merchants,
      Onboarding onboarding,
      Audit audit,
      Alerts alerts,
      MeterRegistry meters,
      ObservationRegistry observations) {}

  private PublicServer(
      ServerSettings settings, @Nullable Supplier<SslContext> tls, Services services) {
    this.limits = settings.limits();
    this.tls = tls;
    this.routes = new Routes(settings, services);
    this.refusedConnections = services.meters().counter("cardlane.connections.refused");
    Gauge.builder("cardlane.connections", connections::size).register(services.meters());
    HttpWebHandlerAdapter web =
        new HttpWebHandlerAdapter(
            RouterFunctions.toWebHandler(routes.router(), HandlerStrategies.empty().build()));
    web.afterPropertiesSet();
    this.server =
        HttpServer.create()
            .host(settings.host())
            .port(settings.port())
            .option(ChannelOption.SO_BACKLOG, 4096)
            .idleTimeout(limits.idleTimeout())
            .requestTimeout(limits.readTimeout())
            .httpRequestDecoder(
                decoder ->
                    decoder.maxInitialLineLength(MAX_HEAD_BYTES).maxHeaderSize(MAX_HEAD_BYTES))
            .doOnChannelInit((observer, channel, address) -> open(channel))
            .handle(new ReactorHttpHandlerAdapter(web))
            .bindNow();
  }

  /**
   * Binds the port, and blocks until it is bound.
   *
   * @param tls asked for each connection; null for plain HTTP
   * @throws reactor.netty.ChannelBindException if the address cannot be had
   */
  public static PublicServer start(
      ServerSettings settings, @Nullable Supplier<SslContext> tls, Services services) {
    return new PublicServer(settings, tls, services);
  }

  public int port() {
    return server.port();
  }

  /** From now on each answer closes its connection, so that callers move to another node. */
  public void endKeepAlive() {
    stopping = true;
  }

  /** Takes no more connections, and blocks until the calls in flight are answered or time is up. */
  public void stop(Duration grace) {
    endKeepAlive();
    server.channel().close().awaitUninterruptibly();
    Flux.interval(Duration.ZERO, Duration.ofMillis(20))
        .onBackpressureDrop()
        .takeWhile(tick -> routes.inFlight() > 0)
        .take(grace)
        .blockLast();
    if (routes.inFlight() > 0) {
      LOG.warn(
          "Stopping with {} calls unanswered; the Gateway will repeat them", routes.inFlight());
    }
    connections.close().awaitUninterruptibly();
  }

  private void open(Channel channel) {
    if (connections.size() >= limits.connections()) {
      refusedConnections.increment();
      channel.close().addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
      return;
    }
    connections.add(channel);
    channel
        .pipeline()
        .addAfter(
            NettyPipeline.HttpCodec,
            "guard",
            new ConnectionGuard(channel, limits.readTimeout(), () -> stopping))
        .addFirst(new WriteTimeoutHandler(limits.readTimeout().toMillis(), TimeUnit.MILLISECONDS));
    if (tls != null) {
      channel.pipeline().addFirst(NettyPipeline.SslHandler, tls.get().newHandler(channel.alloc()));
    }
  }
}
