package io.cardlane.tools.conformance;

import io.cardlane.sandbox.GatewaySimulator;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Runs the cases against one connector. */
public final class Conformance {
  private static final List<ConformanceCase> CASES =
      Stream.of(HomologationCases.ALL, MoneyCases.ALL, GatewayCases.ALL)
          .flatMap(List::stream)
          .toList();

  /** Cases overlap because several spend their time waiting for a callback. */
  private static final int AT_ONCE = 8;

  private Conformance() {}

  /** Each case's name with what it expects, in running order. */
  public static Map<String, String> cases() {
    Map<String, String> cases = new LinkedHashMap<>();
    CASES.forEach(each -> cases.put(each.name(), each.expected()));
    return cases;
  }

  /**
   * @param progress gets each verdict as soon as it and all before it are known
   */
  public static List<Verdict> run(
      ConnectorUnderTest target,
      GatewaySimulator gateway,
      Collection<String> names,
      Consumer<Verdict> progress) {
    Inbox inbox = new Inbox(gateway);
    Message manifest;
    try {
      manifest =
          target
              .answer("manifest", target.client(gateway, target.appToken()).get("/manifest"))
              .expectOk();
    } catch (Mismatch noManifest) {
      // Every other case would fail for the same reason, and bury it.
      Verdict verdict =
          new Verdict("manifest", Verdict.Status.FAILED, noManifest.expected, noManifest.came, 0);
      progress.accept(verdict);
      return List.of(verdict);
    }
    ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
    try {
      List<CompletableFuture<Verdict>> running =
          CASES.stream()
              .filter(each -> names.contains(each.name()))
              .map(
                  each ->
                      CompletableFuture.supplyAsync(
                          () -> each.run(new CaseRun(target, gateway, inbox, manifest)), threads))
              .toList();
      running.forEach(verdict -> progress.accept(verdict.join()));
      return running.stream().map(CompletableFuture::join).toList();
    } finally {
      threads.shutdownNow();
    }
  }
}
