package io.cardlane.cli;

import io.cardlane.sandbox.GatewaySimulator;
import io.cardlane.sandbox.wire.WireClient;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import reactor.netty.ChannelBindException;

/** Where {@code conformance} listens for callbacks. */
final class CallbackOptions {
  @Option(
      names = "--callback-host",
      paramLabel = "HOST",
      description = "Where to listen for callbacks. Default: 127.0.0.1.")
  private String callbackHost = "127.0.0.1";

  @Option(names = "--callback-port", paramLabel = "PORT", description = "Default: a free one.")
  private int callbackPort;

  @Option(
      names = "--callback-url",
      paramLabel = "URL",
      description = "Where the connector reaches that listener, such as a tunnel's URL.")
  private @Nullable String callbackUrl;

  GatewaySimulator listen(WireClient client) {
    try {
      return GatewaySimulator.asTestSuite(
          client,
          new InetSocketAddress(InetAddress.getByName(callbackHost), callbackPort),
          callbackUrl == null ? null : Arguments.webUrl("--callback-url", callbackUrl));
    } catch (IOException | ChannelBindException | IllegalArgumentException e) {
      throw CommandFailure.usage(
          "Cannot listen for callbacks on "
              + callbackHost
              + ":"
              + callbackPort
              + " ("
              + e.getMessage()
              + "); change --callback-host or --callback-port");
    }
  }
}
