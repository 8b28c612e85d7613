package io.cardlane.serve;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.Locale;

/** The connector cannot start. The message tells the operator what to do. */
public final class StartException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private StartException(String message) {
    super(message);
  }

  /**
   * @param section of the settings that names the host
   */
  static InetAddress resolve(String section, String host, int port) {
    try {
      return InetAddress.getByName(host);
    } catch (UnknownHostException e) {
      throw cannotListen(host, port, "no such host. Correct " + section + ".host in the settings.");
    }
  }

  /** Explains a failed bind in terms of the settings' section. */
  static StartException cannotBind(String section, String host, int port) {
    return cannotListen(host, port, reason(section, host, port));
  }

  private static StartException cannotListen(String host, int port, String reason) {
    return new StartException("Cannot listen on " + host + ":" + port + ": " + reason);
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
