package io.cardlane.egress;

import com.github.benmanes.caffeine.cache.AsyncLoadingCache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import reactor.core.scheduler.Schedulers;

/** Finds a name's addresses without blocking. */
@FunctionalInterface
interface Dns {
  CompletableFuture<List<InetAddress>> resolve(String host);

  /**
   * The operating system's resolver, so that hosts files and company DNS apply. It blocks, so it
   * runs on other threads, and a burst of connections to one host takes only one of them.
   */
  static Dns system() {
    AsyncLoadingCache<String, List<InetAddress>> lookUps =
        Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofSeconds(2))
            .executor(Schedulers.boundedElastic()::schedule)
            .buildAsync(host -> List.of(InetAddress.getAllByName(host)));
    return lookUps::get;
  }
}
