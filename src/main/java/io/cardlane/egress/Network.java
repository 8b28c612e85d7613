package io.cardlane.egress;

import io.netty.channel.Channel;
import java.util.function.Consumer;

/**
 * What tests replace in order to stay on loopback.
 *
 * @param beforeConnect sees each new channel last, so a handler that it puts first meets the
 *     address that is really dialled
 */
record Network(Dns dns, Consumer<Channel> beforeConnect) {
  static Network system() {
    return new Network(Dns.system(), channel -> {});
  }
}
