package io.cardlane.tools.conformance;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The Gateway's side of callbacks: one URL for each payment, which must be used exactly. */
public final class CallbackListener implements AutoCloseable {
  private static final int MAX_KEPT = 64;

  private final Map<String, Mailbox> mailboxes = new ConcurrentHashMap<>();
  private final ExecutorService workers = Executors.newFixedThreadPool(4);
  private final HttpServer server;
  private final String base;

  /**
   * @param port 0 takes a free one
   * @param publicUrl where the connector reaches this listener, if not at its own address
   */
  public CallbackListener(String host, int port, @Nullable URI publicUrl) throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getByName(host), port), 0);
    server.createContext("/", this::receive);
    server.setExecutor(workers);
    server.start();
    String literal = host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host;
    base =
        publicUrl == null
            ? "http://" + literal + ":" + server.getAddress().getPort()
            : publicUrl.toString().replaceAll("/+$", "");
  }

  public String url() {
    return base;
  }

  Mailbox open(String transactionId, String paymentId) {
    String path =
        "/api/pvt/payment-provider/transactions/"
            + transactionId
            + "/payments/"
            + paymentId
            + "/callback";
    Mailbox mailbox =
        new Mailbox(base + path, "accountName=conformance&X-VTEX-signature=" + TestPayment.newId());
    mailboxes.put(path, mailbox);
    return mailbox;
  }

  @Override
  public void close() {
    server.stop(0);
    workers.shutdownNow();
  }

  private void receive(HttpExchange exchange) throws IOException {
    try (exchange) {
      URI uri = exchange.getRequestURI();
      // A tunnel in front of the listener may or may not strip its own base path.
      String path = uri.getRawPath();
      Mailbox mailbox = mailboxes.get(path.substring(Math.max(0, path.lastIndexOf("/api/pvt/"))));
      Message message =
          Message.arrived(
              "callback",
              0,
              exchange.getRequestBody().readNBytes(Message.MAX_BYTES),
              System.nanoTime());
      exchange.sendResponseHeaders(
          mailbox == null
              ? 404
              : mailbox.take(exchange.getRequestMethod(), uri.getRawQuery(), message),
          -1);
    }
  }

  /** One payment's callbacks. */
  static final class Mailbox {
    private final BlockingQueue<Message> arrived = new LinkedBlockingQueue<>(MAX_KEPT);
    private final AtomicBoolean failNext = new AtomicBoolean();
    private final String address;
    private final String query;
    private volatile boolean misaddressed;

    private Mailbox(String address, String query) {
      this.address = address;
      this.query = query;
    }

    String url() {
      return address + "?" + query;
    }

    void failNext() {
      failNext.set(true);
    }

    Optional<Message> await(Duration wait) {
      try {
        Message message = arrived.poll(wait.toMillis(), TimeUnit.MILLISECONDS);
        Mismatch.unless(
            !misaddressed, "a POST to the callbackUrl exactly as sent", "another method or query");
        return Optional.ofNullable(message);
      } catch (InterruptedException stopped) {
        Thread.currentThread().interrupt();
        throw new Mismatch("a callback", "an interruption");
      }
    }

    private int take(String method, @Nullable String givenQuery, Message message) {
      if (!method.equals("POST") || !query.equals(givenQuery)) {
        misaddressed = true;
      }
      if (!arrived.offer(message)) {
        return 429;
      }
      return failNext.getAndSet(false) ? 500 : 200;
    }
  }
}
