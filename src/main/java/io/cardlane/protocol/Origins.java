package io.cardlane.protocol;

import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells where a call came from. {@code X-Forwarded-For} counts only from a trusted proxy. */
final class Origins {
  private static final Pattern WITH_PORT = Pattern.compile("([\\d.]+|\\[[^]]+]):\\d+");

  private final Predicate<InetAddress> trustedProxies;

  Origins(Predicate<InetAddress> trustedProxies) {
    this.trustedProxies = trustedProxies;
  }

  /** Null if a proxy named something that is no address. */
  @Nullable InetAddress address(InboundCall call) {
    InetAddress origin = call.peer();
    List<String> hops =
        call.headers("X-Forwarded-For").stream()
            .flatMap(header -> Stream.of(header.split(",")))
            .toList();
    // Each proxy appends its caller, so anything left of the first stranger is that stranger's
    // word.
    for (int i = hops.size() - 1; i >= 0 && origin != null && trustedProxies.test(origin); i--) {
      String hop = hops.get(i).strip();
      Matcher withPort = WITH_PORT.matcher(hop);
      origin =
          NetUtil.createInetAddressFromIpAddressString(
              withPort.matches() ? withPort.group(1) : hop);
    }
    return origin;
  }

  String label(InboundCall call) {
    InetAddress origin = address(call);
    return origin == null ? "unknown" : NetUtil.toAddressString(origin);
  }
}
