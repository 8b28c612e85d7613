package io.cardlane.egress;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Exchange;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Hop;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import io.cardlane.model.SecureProxy;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Makes outbound calls. No method blocks, and no Mono fails: trouble is an outcome. */
public interface Egress {
  /**
   * Runs an adapter's conversation within {@code budgets.call}, all steps included. Nothing that
   * moves money leaves after that time, and nothing is resent unless a 401 shows it was not read.
   */
  Mono<Result> run(Errand errand, Exchange exchange);

  /**
   * As {@link #run}, for a caller that is about to commit anyway. It does nothing until the result
   * is subscribed to, which the caller may do only once the records are on disk.
   */
  default Prepared prepare(Errand errand, Exchange exchange) {
    return new Prepared(List.of(), Mono.defer(() -> run(errand, exchange)));
  }

  /** Posts JSON to a Gateway URL, exactly as it was received. Approved on a 2xx. */
  Mono<Result> callBack(
      String merchant, String paymentId, Secret url, byte[] json, boolean withCredentials);

  /**
   * Why a POST to this URL would be refused, without any network. The text holds no path or query.
   */
  Optional<String> objection(Lane lane, Secret url);

  /** Audits and alerts that a request named a URL to which there is an objection. */
  void recordRefusal(String merchant, String paymentId, Lane lane, Secret url);

  /**
   * On whose behalf a conversation runs.
   *
   * @param operation a bounded label for metrics, such as {@code authorize} or {@code look-up}
   */
  record Errand(
      String merchant,
      @Nullable String paymentId,
      String operation,
      Account account,
      @Nullable SecureProxy proxy) {}

  /**
   * @param records the decisions on a first call that moves money; otherwise none
   */
  record Prepared(List<AuditEvent.Call> records, Mono<Result> result) {}

  record Result(Outcome outcome, List<Hop> hops) {}
}
