package io.cardlane.egress;

import io.netty.channel.Channel;
import java.util.function.Consumer;

/**
 * What tests replace in order to stay on loopback.
 *
 * @param beforeConnect sees each new channel last, so a handler that it puts first meets the
 *     address that is really dialled
 */
record NetworkHooks(Dns dns, Consumer<Channel> beforeConnect) {
  static NetworkHooks system() {
    return new NetworkHooks(Dns.system(), channel -> {});
  }
}
