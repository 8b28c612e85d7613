package io.cardlane.ledger;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A TCP relay to a local PostgreSQL that can be pulled out or made to swallow everything. */
final class TcpRelay implements AutoCloseable {
  enum State {
    WHOLE,
    CUT,
    SILENT
  }

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Database.Postgres server;
  private volatile State state = State.WHOLE;

  TcpRelay(Database.Postgres server) throws IOException {
    this.server = server;
    int port = URI.create(server.url().substring("jdbc:".length())).getPort();
    threads.submit(
        () -> {
          while (true) {
            Socket client = listener.accept();
            if (state == State.CUT) {
              client.close();
              continue;
            }
            Socket database = new Socket(listener.getInetAddress(), port);
            sockets.addAll(List.of(client, database));
            threads.submit(() -> relay(client, database));
            threads.submit(() -> relay(database, client));
          }
        });
  }

  Database.Postgres database() {
    return new Database.Postgres(
        server.url().replaceFirst(":\\d+/", ":" + listener.getLocalPort() + "/"),
        server.user(),
        null);
  }

  /** Any state but silence starts with every open connection dropped. */
  void become(State next) throws IOException {
    state = next;
    if (next != State.SILENT) {
      for (Socket socket : sockets) {
        socket.close();
      }
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    become(State.CUT);
    threads.shutdownNow();
  }

  private Void relay(Socket from, Socket to) throws IOException {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      InputStream in = from.getInputStream();
      byte[] buffer = new byte[16_384];
      for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
        if (state == State.WHOLE) {
          to.getOutputStream().write(buffer, 0, n);
        }
      }
    }
    return null;
  }
}
