package io.cardlane.egress;

import io.cardlane.model.Secret;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.handler.proxy.HttpProxyHandler;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** Sends a connection through an outbound HTTP proxy. TLS still ends at the destination. */
final class Tunnel extends ChannelOutboundHandlerAdapter {
  private final EgressSettings.OutboundProxy proxy;
  private final Dns dns;

  private Tunnel(EgressSettings.OutboundProxy proxy, Dns dns) {
    this.proxy = proxy;
    this.dns = dns;
  }

  /** The outbound proxy itself cannot be reached. */
  static final class ProxyUnreachable extends RuntimeException {
    private static final long serialVersionUID = 1;

    ProxyUnreachable(EgressSettings.OutboundProxy proxy) {
      super(
          "no connection to the outbound proxy " + proxy.host() + ":" + proxy.port(),
          null,
          false,
          false);
    }
  }

  static void install(Channel channel, EgressSettings.OutboundProxy proxy, Dns dns) {
    InetSocketAddress address = InetSocketAddress.createUnresolved(proxy.host(), proxy.port());
    String user = proxy.user();
    Secret password = proxy.password();
    HttpProxyHandler handler =
        user == null
            ? new HttpProxyHandler(address)
            : new HttpProxyHandler(address, user, password == null ? "" : password.reveal());
    channel.pipeline().addFirst(new Tunnel(proxy, dns), handler);
  }

  /** The far end: behind the proxy, if there is one. */
  static @Nullable SocketAddress destination(Channel channel) {
    HttpProxyHandler handler = channel.pipeline().get(HttpProxyHandler.class);
    return handler == null ? channel.remoteAddress() : handler.destinationAddress();
  }

  /** Netty wants the proxy's address resolved; doing it here follows DNS and blocks nothing. */
  @Override
  public void connect(
      ChannelHandlerContext context,
      SocketAddress remote,
      SocketAddress local,
      ChannelPromise promise) {
    CheckedResolver.addressesOf(dns, proxy.host())
        .subscribe(
            found ->
                context
                    .connect(new InetSocketAddress(found.get(0), proxy.port()), local)
                    .addListener(
                        attempt -> {
                          if (attempt.isSuccess()) {
                            promise.trySuccess();
                          } else {
                            promise.tryFailure(new ProxyUnreachable(proxy));
                          }
                        }),
            unresolved -> promise.tryFailure(new ProxyUnreachable(proxy)));
  }
}
