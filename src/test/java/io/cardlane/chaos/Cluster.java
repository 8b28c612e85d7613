package io.cardlane.chaos;

import java.util.ArrayList;
import io.cardlane.ledger.Database;
import java.time.Duration;
import java.nio.file.Files;
import java.io.IOException;
import java.util.List;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Optional;
import java.nio.file.Path;
import io.cardlane.sandbox.Sandbox;
import io.cardlane.sandbox.SandboxDeployment;
import io.cardlane.config.Settings;
import io.cardlane.ledger.StoreKey;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.ledger.TestPostgres;
import java.util.concurrent.ThreadLocalRandom;
import static org.awaitility.Awaitility.await;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
/** The nodes and their database, pointed at a sandbox. */
final class Cluster implements AutoCloseable {
  private final List<Node> nodes = new ArrayList<>();
  private final Path folder;
private final Path data;
  private EmbeddedPostgres postgres;
  private StoreSettings store;

  Cluster(Path folder) { this.folder = folder; this.data = folder.resolve("postgresql-data"); }

  void start(Plan plan, Sandbox sandbox) throws IOException {
    Database.Postgres database = plan.postgres() ? TestPostgres.schema(startPostgres(0), "chaos") : null;
    String key = StoreKey.generate().base64().reveal();
    for (int i = 1; i <= plan.nodes(); i++) {
      Path home = folder.resolve("node" + i);
      SandboxDeployment deployment = sandbox.deployment(home).withPix();
      ObjectNode section = deployment.section("store").put("key", key).put("node", "node" + i);
      if (database != null) { section.put("url", database.url()).put("user", database.user()).remove("path"); }
      // Far shorter than the defaults, so that a run takes minutes.
      deployment.section("budgets").put("create", "2s").put("operation", "2s").put("call", "3s");
      deployment.section("recovery").put("interval", "500ms").put("absentAfter", "8s");
      deployment.section("breaker").put("openFor", "1s");
      Path config = deployment.write();
      store = Settings.read(config).store();
      Node node = new Node(config, home);
      nodes.add(node);
      node.start();
    }
  }

  StoreSettings store() { return store; }

  /** Any node that is up: there are no sticky sessions. */
  Optional<String> anyUrl() {
    List<String> up = nodes.stream().flatMap(node -> node.url().stream()).toList();
    return up.isEmpty() ? Optional.empty() : Optional.of(up.get(ThreadLocalRandom.current().nextInt(up.size())));
  }

  void killAndRestart(int turn) throws IOException {
    Node node = nodes.get(turn % nodes.size());
    node.kill();
    node.start();
  }

  /** SIGQUIT stops PostgreSQL with no checkpoint, so it comes back through crash recovery. */
  void crashDatabase() throws IOException, InterruptedException {
    Path pidFile = data.resolve("postmaster.pid");
    long pid = Long.parseLong(Files.readAllLines(pidFile).get(0));
    new ProcessBuilder("sh", "-c", "kill -QUIT " + pid).start().waitFor();
    await().atMost(Duration.ofMinutes(1)).until(() -> Files.notExists(pidFile));
    postgres.close();
    Thread.sleep(2000);
    startPostgres(postgres.getPort());
  }

  void requireAlive() { nodes.forEach(Node::requireAlive); }

  @Override
  public void close() throws IOException {
    nodes.forEach(Node::close);
    if (postgres != null) { postgres.close(); }
  }

  private EmbeddedPostgres startPostgres(int port) throws IOException {
    postgres = TestPostgres.durable().setDataDirectory(data).setCleanDataDirectory(false).setPort(port).start();
    return postgres;
  }
}
