package io.cardlane.allowlist;

import io.cardlane.model.Alert;
import io.cardlane.model.Alerts;
import io.cardlane.yaml.InvalidFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The policy in force, following its folder. It compares the files' content, since file events and
 * modification times miss swapped links, network mounts and two edits in one tick.
 */
public final class LivePolicy implements Supplier<Policy>, AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(LivePolicy.class);
  private static final Duration INTERVAL = Duration.ofMillis(500);

  private final Path folder;
  private final Alerts alerts;
  private final List<Consumer<Policy>> changeListeners = new CopyOnWriteArrayList<>();
  private final List<Runnable> rejectionListeners = new CopyOnWriteArrayList<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "allowlist-reload");
            thread.setDaemon(true);
            return thread;
          });
  private volatile Policy policy;
  private volatile @Nullable String problem;
  private Map<Path, String> lastSeen;
  private Map<Path, String> lastTried;

  /**
   * Reads the folder once.
   *
   * @throws InvalidFileException if its policy is not fit to enforce
   */
  public LivePolicy(Path folder, Alerts alerts) {
    this.folder = folder;
    this.alerts = alerts;
    this.lastSeen = PolicyFiles.fingerprint(folder);
    this.lastTried = lastSeen;
    this.policy = PolicyFiles.in(folder).enforceable();
  }

  @Override
  public Policy get() {
    return policy;
  }

  /** Why the folder is not what is in force, while that is so. */
  public Optional<String> problem() {
    return Optional.ofNullable(problem);
  }

  /** Called on the reloading thread, once the new policy is in force. */
  public void onChange(Consumer<Policy> listener) {
    changeListeners.add(listener);
  }

  /** Called on the reloading thread when a change is refused and the last good policy stays. */
  public void onRejection(Runnable listener) {
    rejectionListeners.add(listener);
  }

  /** Starts following the folder. Add the listeners first, so that they miss no change. */
  @SuppressWarnings("FutureReturnValueIgnored") // The task cannot fail, and close() ends it.
  public void watch() {
    long millis = INTERVAL.toMillis();

    timer.scheduleWithFixedDelay(() -> guarded(this::poll), millis, millis, TimeUnit.MILLISECONDS);
  }

  /** A change counts once two readings agree, so that a half-written file is never enforced. */
  void poll() {
    Map<Path, String> previous = lastSeen;
    lastSeen = PolicyFiles.fingerprint(folder);
    if (!lastSeen.equals(previous) || lastSeen.equals(lastTried)) {
      return;
    }
    try {
      PolicyFiles files = PolicyFiles.in(folder);
      if (!PolicyFiles.fingerprint(folder).equals(lastSeen)) {
        return;
      }
      enforce(files.enforceable());
    } catch (InvalidFileException e) {
      reject(String.valueOf(e.getMessage()).replace("\n", " | "));
    } catch (RuntimeException | Error e) {
      LOG.error("The allowlist could not be read", e);
      reject("reading it failed with " + e.getClass().getSimpleName());
    }
    lastTried = lastSeen;
  }

  private void enforce(Policy next) {
    boolean changed = !next.digest().equals(policy.digest());
    policy = next;
    problem = null;
    LOG.info("Allowlist reloaded: {} entries, digest {}", next.entries().size(), next.digest());
    if (changed) {
      changeListeners.forEach(listener -> guarded(() -> listener.accept(next)));
    }
  }

  private void reject(String mistakes) {
    problem = mistakes;
    alerts.raise(
        Alert.ALLOWLIST_INVALID,
        "The allowlist was not reloaded, and the last good one stays in force: " + mistakes);
    rejectionListeners.forEach(LivePolicy::guarded);
  }

  /** Anything thrown would end the timer, and with it every later revocation. */
  private static void guarded(Runnable step) {
    try {
      step.run();
    } catch (Throwable e) {
      LOG.error("A step of the allowlist's reload failed", e);
    }
  }

  @Override
  public void close() {
    timer.shutdown();
  }
}
