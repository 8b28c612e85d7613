package io.cardlane.allowlist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cardlane.model.Lane;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LivePolicyTest {
  private static final String OPEN =
      "version: 1\nallow: [{id: all, lane: direct, url: 'https://a.example/**', methods: [GET]}]\n";
  private static final String CLOSED = OPEN + "deny: [{id: frozen, url: 'https://a.example/**'}]\n";

  @TempDir Path folder;
  private final List<String> events = new CopyOnWriteArrayList<>();
  private LivePolicy live;

  @BeforeEach
  void open() throws IOException {
    write(OPEN);
    live = new LivePolicy(folder, (alert, message) -> events.add(alert.code()));
    live.onChange(policy -> events.add("changed to " + policy.entries().size()));
    live.onRejection(() -> events.add("rejected"));
  }

  @AfterEach
  void close() {
    live.close();
  }

  @Test
  void aChangeTakesEffectByItselfEvenIfSizeAndTimeAreTheSame() throws IOException {
    Path file = folder.resolve("a.yaml");
    var time = Files.getLastModifiedTime(file);
    live.watch();

    Files.setLastModifiedTime(write(OPEN.replace("GET", "PUT")), time);

    await().atMost(Duration.ofSeconds(30)).until(() -> !allowed());
  }

  @Test
  void aBrokenFolderKeepsTheLastGoodPolicyAndAlertsOnce() throws IOException {
    write("allow: [");
    polls(5);

    assertThat(allowed()).isTrue();
    assertThat(live.problem()).get().asString().contains("a.yaml:");

    write(CLOSED);
    polls(2);

    assertThat(allowed()).isFalse();
    assertThat(live.problem()).isEmpty();
    assertThat(events).containsExactly("allowlist-invalid", "rejected", "changed to 2");
  }

  @Test
  void aHalfWrittenFileIsNeverEnforced() throws IOException {
    write(CLOSED);
    polls(2);

    write(OPEN);
    polls(1);
    write(CLOSED + "# saved again\n");
    polls(2);

    assertThat(events).containsExactly("changed to 2");
  }

  @Test
  void deletingTheLastFileDeniesEverythingThoughAListenerFails() throws IOException {
    live.onChange(
        policy -> {
          throw new IllegalStateException("listener");
        });
    live.onChange(policy -> events.add("heard"));
    Files.delete(folder.resolve("a.yaml"));
    polls(2);

    assertThat(allowed()).isFalse();
    assertThat(events).containsExactly("changed to 0", "heard");
  }

  private Path write(String text) throws IOException {
    return Files.writeString(folder.resolve("a.yaml"), text);
  }

  private void polls(int count) {
    IntStream.range(0, count).forEach(unused -> live.poll());
  }

  private boolean allowed() {
    return live.get().decide(Lane.DIRECT, "GET", Target.parse("https://a.example/x")).allowed();
  }
}
