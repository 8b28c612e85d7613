package io.cardlane.sandbox;

import io.cardlane.sandbox.wire.WireRequest;
import io.cardlane.sandbox.wire.WireResponse;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;

/** Counts the calls that reach the sandbox, and decides which of them go wrong. */
public final class Faults {
  private static final String ANY = "*";

  private record Key(CallKind kind, String paymentId) {}

  private record Chance(Random random, double rate, List<Fault> faults, Set<CallKind> kinds) {}

  private final Map<Key, Integer> counts = new HashMap<>();
  private final Map<Key, Deque<Fault>> queued = new HashMap<>();
  private final Map<Key, Fault> standing = new HashMap<>();
  private @Nullable Chance chance;
  private int struck;

  /** This payment's next calls of a kind meet these faults, one each. */
  public synchronized void next(String paymentId, CallKind kind, Fault... faults) {
    if (faults.length > 0) {
      queued
          .computeIfAbsent(new Key(kind, paymentId), key -> new ArrayDeque<>())
          .addAll(List.of(faults));
    }
  }

  /**
   * The same for whichever payments come next. A new Pix charge is not yet known by its payment.
   */
  public void next(CallKind kind, Fault... faults) {
    next(ANY, kind, faults);
  }

  public synchronized void always(String paymentId, CallKind kind, Fault fault) {
    standing.put(new Key(kind, paymentId), fault);
  }

  public void always(CallKind kind, Fault fault) {
    always(ANY, kind, fault);
  }

  /** A share of the calls of these kinds, from 0 to 1, meets one of the faults. */
  public synchronized void randomly(
      long seed, double rate, List<Fault> faults, Set<CallKind> kinds) {
    chance = new Chance(new Random(seed), rate, List.copyOf(faults), Set.copyOf(kinds));
  }

  /** Ends every fault. Counts stay. */
  public synchronized void clear() {
    queued.clear();
    standing.clear();
    chance = null;
  }

  /** Ends the faults that name this payment. */
  public synchronized void clear(String paymentId) {
    for (CallKind kind : CallKind.values()) {
      queued.remove(new Key(kind, paymentId));
      standing.remove(new Key(kind, paymentId));
    }
  }

  /** How many such calls arrived for this payment, those that met a fault included. */
  public synchronized int calls(String paymentId, CallKind kind) {
    return counts.getOrDefault(new Key(kind, paymentId), 0);
  }

  public int calls(CallKind kind) {
    return calls(ANY, kind);
  }

  /** How many calls have met a fault. */
  public synchronized int struck() {
    return struck;
  }

  /** Runs a party's work through the fault that is due. The payment is empty if it is not known. */
  Mono<WireResponse> pass(
      String paymentId, CallKind kind, WireRequest request, Mono<WireResponse> act) {
    Fault fault = arrive(new Key(kind, paymentId), new Key(kind, ANY));
    return fault == null ? act : fault.strike(request, act);
  }

  private synchronized @Nullable Fault arrive(Key own, Key any) {
    counts.merge(own, 1, Integer::sum);
    counts.merge(any, 1, Integer::sum);
    Fault fault = planned(own).or(() -> planned(any)).or(() -> drawn(own.kind())).orElse(null);
    if (fault != null) {
      struck++;
    }
    return fault;
  }

  private Optional<Fault> planned(Key key) {
    Deque<Fault> queue = queued.get(key);
    if (queue == null) {
      return Optional.ofNullable(standing.get(key));
    }
    if (queue.size() == 1) {
      queued.remove(key);
    }
    return Optional.of(queue.remove());
  }

  private Optional<Fault> drawn(CallKind kind) {
    if (chance == null
        || !chance.kinds().contains(kind)
        || chance.random().nextDouble() >= chance.rate()) {
      return Optional.empty();
    }
    return Optional.of(chance.faults().get(chance.random().nextInt(chance.faults().size())));
  }
}
