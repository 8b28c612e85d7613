package io.cardlane.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.wire.WireResponse;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketException;
import java.util.Map;
import java.util.TreeMap;

/** One bare connection to a connector, for requests that a tidy client would not send. */
final class Line implements AutoCloseable {
  static final String CREDENTIALS =
      "x-vtex-api-appkey: "
          + Sandbox.MERCHANT
          + "\r\nx-vtex-api-apptoken: "
          + Sandbox.MERCHANT_TOKEN
          + "\r\n";

  private final Socket socket;
  private final InputStream in;

  record Heard(int status, Map<String, String> headers, String body) {
    String text(String field) {
      return WireResponse.parse(body).path(field).asText("");
    }
  }

  Line(int port) throws IOException {
    socket = new Socket("127.0.0.1", port);
    socket.setSoTimeout((int) Stage.PATIENCE.toMillis());
    socket.setTcpNoDelay(true);
    in = new BufferedInputStream(socket.getInputStream());
  }

  /**
   * @param headers whole lines, each with its line break
   */
  static Heard ask(Stage stage, String methodAndPath, String headers, String body)
      throws IOException {
    return ask(stage, methodAndPath, headers, body.getBytes(UTF_8));
  }

  static Heard ask(Stage stage, String methodAndPath, String headers, byte[] body)
      throws IOException {
    try (Line line = new Line(stage.connector.port())) {
      return line.head(methodAndPath, headers, body.length).write(body).read();
    }
  }

  Line head(String methodAndPath, String headers, int length) throws IOException {
    return write(
        methodAndPath
            + " HTTP/1.1\r\nHost: connector\r\n"
            + headers
            + "Content-Length: "
            + length
            + "\r\n\r\n");
  }

  Line write(String text) throws IOException {
    return write(text.getBytes(UTF_8));
  }

  Line write(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
    return this;
  }

  Heard read() throws IOException {
    int status = Integer.parseInt(readLine().split(" ")[1]);
    Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    for (String line = readLine(); !line.isEmpty(); line = readLine()) {
      headers.put(line.split(":", 2)[0], line.split(":", 2)[1].strip());
    }
    byte[] body = in.readNBytes(Integer.parseInt(headers.getOrDefault("Content-Length", "0")));
    return new Heard(status, headers, new String(body, UTF_8));
  }

  /** Waits until the connector closes the connection, and gives what it still sent. */
  String untilClosed() throws IOException {
    try {
      return new String(in.readAllBytes(), UTF_8);
    } catch (SocketException reset) {
      return "";
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private String readLine() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException("closed with no answer");
      }
      line.append((char) next);
    }
    return line.toString().strip();
  }
}
