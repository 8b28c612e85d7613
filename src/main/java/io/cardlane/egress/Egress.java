package io.cardlane.egress;

import io.cardlane.acquirer.Account;
import io.cardlane.acquirer.Exchange;
import io.cardlane.audit.AuditEvent;
import io.cardlane.model.Hop;
import io.cardlane.model.Lane;
import io.cardlane.model.Outcome;
import io.cardlane.model.Secret;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/** Makes outbound calls. No method blocks or throws, and no Mono fails: a failure is an outcome. */
public interface Egress {
  /**
   * Runs an adapter's conversation within {@code budgets.call}, all steps included. Nothing leaves
   * after that time, and nothing is resent unless a 401 shows it was not read.
   *
   * @param exchange asks the adapter, on subscription. If it throws, the outcome is NotSent
   */
  Mono<Result> run(OutboundCall call, Supplier<Exchange> exchange);

  /**
   * As {@link #run} in two steps, so that the caller can commit the audit records together with its
   * own write. This step asks the adapter and the allowlist, and sends and records nothing.
   */
  Prepared prepare(OutboundCall call, Supplier<Exchange> exchange);

  /** Posts JSON to a Gateway URL, exactly as it was received. Approved on a 2xx. */
  Mono<Result> callBack(
      String merchant, String paymentId, Secret url, byte[] json, boolean withCredentials);

  /** How much longer a {@code Retry-After} holds the account's direct calls back. */
  default Duration pauseLeft(Account account) {
    return Duration.ZERO;
  }

  /**
   * Why a POST to this URL would be refused, without any network. The text holds no path or query.
   */
  Optional<String> objection(Lane lane, Secret url);

  /** Audits and alerts that a request named a URL to which there is an objection. */
  void recordRefusal(String merchant, String paymentId, Lane lane, Secret url);

  /**
   * Reports that an adapter threw outside a conversation, as on reading a webhook. Anyone can post
   * one, so the same fault is logged once a minute at most.
   */
  void adapterFailed(String acquirer, Throwable fault);

  /** A conversation that has not begun. One that is never sent needs no closing. */
  interface Prepared {
    /**
     * The allowlist's decisions on the first request, if it is allowed and moves money or leads up
     * to that.
     */
    List<AuditEvent.Call> records();

    /**
     * Runs the conversation. Subscribe only when the records are on disk; a second subscription
     * sends nothing and gives Unknown.
     *
     * @param within the time, from subscription, in which the first request that moves money must
     *     leave. After it that request is never written, and the outcome is NotSent; with zero or
     *     less, at once. A request that left in time has the rest of {@code budgets.call} for its
     *     reply
     */
    Mono<Result> send(Duration within);
  }

  record Result(Outcome outcome, List<Hop> hops) {}
}
