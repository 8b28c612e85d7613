package io.cardlane.ledger;

import io.netty.util.internal.ThreadExecutorMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Takes results off the ledger's threads, so that no caller's code can hold up a commit. */
final class Handoff {
  private Handoff() {}

  /**
   * Completes on the event loop that subscribed, or else on Reactor's parallel scheduler.
   * Cancelling it leaves the work alone, and a failure that nobody waits for any more goes quietly.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The callback hands both outcomes on.
  static <T> Mono<T> of(CompletableFuture<T> result) {
    return Mono.<Mono<T>>create(
            sink -> {
              Executor eventLoop = ThreadExecutorMap.currentExecutor();
              result.whenComplete(
                  (value, error) -> {
                    Mono<T> outcome = error == null ? Mono.justOrEmpty(value) : Mono.error(error);
                    run(eventLoop, () -> sink.success(outcome));
                  });
            })
        .flatMap(outcome -> outcome);
  }

  private static void run(@Nullable Executor eventLoop, Runnable task) {
    if (eventLoop == null) {
      Schedulers.parallel().schedule(task);
      return;
    }
    try {
      eventLoop.execute(task);
    } catch (RejectedExecutionException stopped) {
      run(null, task);
    }
  }
}
