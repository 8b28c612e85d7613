package io.cardlane.chaos;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.config.Settings;
import io.cardlane.ledger.Database;
import io.cardlane.ledger.StoreKey;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.ledger.TestPostgres;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;

/** The nodes and their database, pointed at a sandbox. */
final class Cluster implements AutoCloseable {
  // Far shorter than the defaults, so that a run takes minutes.
  static final Duration ANSWER_BUDGET = Duration.ofSeconds(2);
  private static final Duration CALL_BUDGET = Duration.ofSeconds(3);
  private static final Duration ABSENT_AFTER = Duration.ofSeconds(8);

  /** Time for a lease to expire, its call to end, its absence to be proved, and a resend. */
  private static final Duration PAUSE =
      CALL_BUDGET.multipliedBy(2).plus(ABSENT_AFTER).plusSeconds(5);

  private final List<Node> nodes = new ArrayList<>();
  private final Plan plan;
  private final Path folder;
  private final Path data;
  private final Semaphore requests;
  private int disrupted;
  private EmbeddedPostgres postgres;
  private StoreSettings store;

  Cluster(Plan plan, Path folder) {
    this.plan = plan;
    this.requests = new Semaphore(plan.openRequests(), true);
    this.folder = folder;
    this.data = folder.resolve("postgresql-data");
  }

  void start(Sandbox sandbox) throws IOException {
    Database.Postgres database =
        plan.postgres() ? TestPostgres.schema(startPostgres(0), "chaos") : null;
    String key = StoreKey.generate().base64().reveal();
    for (int i = 1; i <= plan.nodes(); i++) {
      Path home = folder.resolve("node" + i);
      SandboxDeployment deployment = sandbox.deployment(home).withPix();
      ObjectNode section = deployment.section("store").put("key", key).put("node", "node" + i);
      if (database != null) {
        section.put("url", database.url()).put("user", database.user()).remove("path");
      }
      addMerchants(deployment);
      deployment
          .section("budgets")
          .put("create", seconds(ANSWER_BUDGET))
          .put("operation", seconds(ANSWER_BUDGET))
          .put("call", seconds(CALL_BUDGET));
      deployment
          .section("recovery")
          .put("interval", "500ms")
          .put("absentAfter", seconds(ABSENT_AFTER));
      deployment.section("breaker").put("openFor", "1s");
      Path config = deployment.write();
      store = Settings.read(config).store();
      Node node = new Node(config, home);
      nodes.add(node);
      node.start();
    }
  }

  StoreSettings store() {
    return store;
  }

  /** Any node that is up: there are no sticky sessions. */
  Optional<String> anyUrl() {
    List<String> up = nodes.stream().flatMap(node -> node.url().stream()).toList();
    return up.isEmpty()
        ? Optional.empty()
        : Optional.of(up.get(ThreadLocalRandom.current().nextInt(up.size())));
  }

  /**
   * Makes a request when there is room for it. The limit slows the run down on a busy machine,
   * where unlimited retries would bury the nodes in time-outs that the run did not plan.
   */
  <T> T request(Supplier<T> request) {
    requests.acquireUninterruptibly();
    try {
      return request.get();
    } finally {
      requests.release();
    }
  }

  /** New payments queue behind the requests of those under way. */
  void awaitRoom() {
    request(() -> 0);
  }

  void killAndRestart() throws IOException {
    Node node = nodes.get(disrupted++ % nodes.size());
    node.kill();
    node.start();
  }

  void pauseAndResume() throws IOException, InterruptedException {
    nodes.get(disrupted++ % nodes.size()).pause(PAUSE);
  }

  /** SIGQUIT stops PostgreSQL with no checkpoint, so it comes back through crash recovery. */
  void crashDatabase() throws IOException, InterruptedException {
    Path pidFile = data.resolve("postmaster.pid");
    long pid = Long.parseLong(Files.readAllLines(pidFile).get(0));
    Node.signal("QUIT", pid);
    await().atMost(Duration.ofMinutes(1)).until(() -> Files.notExists(pidFile));
    postgres.close();
    Thread.sleep(2000);
    startPostgres(postgres.getPort());
  }

  void requireAlive() {
    nodes.forEach(Node::requireAlive);
  }

  @Override
  public void close() throws IOException {
    nodes.forEach(Node::close);
    if (postgres != null) {
      postgres.close();
    }
  }

  private static void addMerchants(SandboxDeployment deployment) {
    for (Mode mode : Mode.values()) {
      ObjectNode merchant =
          deployment.addMerchant(mode.merchant()).put("gatewayMode", mode.merchant());
      ((ObjectNode) merchant.findParent("pixKey")).put("pixKey", mode.pixKey());
    }
  }

  private static String seconds(Duration time) {
    return time.toSeconds() + "s";
  }

  private EmbeddedPostgres startPostgres(int port) throws IOException {
    postgres =
        TestPostgres.durable()
            .setDataDirectory(data)
            .setCleanDataDirectory(false)
            .setPort(port)
            .start();
    return postgres;
  }
}
