package io.cardlane.egress;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * The last handler before the socket. It lets a connection through only to a loopback port that the
 * test itself opened, so a fault in the product fails the test and sends no packet.
 */
@ChannelHandler.Sharable
final class Fence extends ChannelOutboundHandlerAdapter {
  final Set<Integer> ownPorts = ConcurrentHashMap.newKeySet();
  final List<SocketAddress> attempts = new CopyOnWriteArrayList<>();

  /** Connections wait here, as behind a firewall that answers late. */
  volatile CompletableFuture<Void> open = CompletableFuture.completedFuture(null);

  @Override
  public void connect(
      ChannelHandlerContext context,
      SocketAddress remote,
      SocketAddress local,
      ChannelPromise promise) {
    attempts.add(remote);
    if (remote instanceof InetSocketAddress to
        && !to.isUnresolved()
        && to.getAddress().getHostAddress().equals("127.0.0.1")
        && ownPorts.contains(to.getPort())) {
      open.thenRun(() -> context.connect(remote, local, promise));
    } else {
      promise.setFailure(new ConnectException("stopped by the test's fence"));
    }
  }
}
