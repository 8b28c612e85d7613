package io.cardlane.serve;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.nio.channels.UnresolvedAddressException;
import java.util.Locale;
import java.util.function.Supplier;
import reactor.netty.ChannelBindException;

/** The connector cannot start. The message tells the operator what to do. */
public final class StartException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private StartException(String message) {
    super(message);
  }

  /** Runs something that listens, and explains a failure in terms of the settings' section. */
  static <T> T listening(String section, String host, int port, Supplier<T> server) {
    String cannot = "Cannot listen on " + host + ":" + port + ": ";
    try {
      InetAddress.getByName(host);
      return server.get();
    } catch (UnknownHostException | UnresolvedAddressException e) {
      throw new StartException(
          cannot + "no such host. Correct " + section + ".host in the settings.");
    } catch (ChannelBindException e) {
      throw new StartException(cannot + reason(section, host, port));
    }
  }

  /** Reactor Netty drops the cause of a failed bind, so the operating system is asked again. */
  private static String reason(String section, String host, int port) {
    String said = "";
    try {
      new ServerSocket(port, 1, InetAddress.getByName(host)).close();
    } catch (IOException e) {
      said = String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT);
    }
    if (said.contains("assign")) {
      return "this machine has no such address. Correct " + section + ".host in the settings.";
    }
    if (said.contains("denied")) {
      return "this user may not use that port. Set " + section + ".port to 1024 or above.";
    }
    return "the port is in use. Stop what is using it, or change "
        + section
        + ".port in the settings.";
  }
}
