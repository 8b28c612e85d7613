package io.cardlane.protocol;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs requests with wrong credentials, each kind once a minute, so that a stranger's flood hides
 * no store's mistake. Nothing that the caller sent is logged: people paste a token into the key's
 * field.
 */
final class RefusedCallers {
  private static final Logger LOG = LoggerFactory.getLogger(RefusedCallers.class);
  private static final long QUIET_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final String NOTE = "; more within a minute are counted, not logged";

  private final Map<String, AtomicLong> wrongTokenDue = new ConcurrentHashMap<>();
  private final AtomicLong unknownKeyDue = new AtomicLong(System.nanoTime());

  void wrongToken(String merchant, String from) {
    if (isDue(
        wrongTokenDue.computeIfAbsent(merchant, first -> new AtomicLong(System.nanoTime())))) {
      LOG.atWarn()
          .addKeyValue("merchant", merchant)
          .addKeyValue("from", from)
          .log("Refused a request with this merchant's AppKey and a wrong AppToken" + NOTE);
    }
  }

  void unknownKey(String from) {
    if (isDue(unknownKeyDue)) {
      LOG.atWarn()
          .addKeyValue("from", from)
          .log(
              "Refused a request whose AppKey and AppToken are missing or are no merchant's"
                  + NOTE);
    }
  }

  private static boolean isDue(AtomicLong due) {
    long at = due.get();
    long now = System.nanoTime();
    return now - at >= 0 && due.compareAndSet(at, now + QUIET_NANOS);
  }
}
