package io.cardlane.payment.state;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.cardlane.model.Money;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What the acquirer did with the shopper's money. Totals are in minor units. */
@JsonInclude(JsonInclude.Include.NON_DEFAULT)
public final class AcquirerSide {
  public enum Kind {
    HELD,
    CAPTURED,
    RELEASED,
    REFUNDED,
    CHARGED_BACK
  }

  /**
   * @param id the acquirer's, where it gave one
   * @param reference ours; null for what Cardlane did not ask for
   */
  public record Entry(Kind kind, Money amount, @Nullable String id, @Nullable String reference) {
    /** Only a total showed it, so it may be the sum of several. */
    public boolean isUnidentified() {
      return id == null && reference == null;
    }
  }

  private List<Entry> entries = new ArrayList<>();

  /** The part of the chargebacks that totals or a statement showed, and no webhook has told of. */
  private long unannounced;

  public List<Entry> entries() {
    return List.copyOf(entries);
  }

  public long total(Kind kind) {
    return total(kind, entry -> true);
  }

  public long total(Kind kind, Predicate<Entry> test) {
    long sum = 0;
    for (Entry entry : entries) {
      if (entry.kind() == kind && test.test(entry)) {
        sum += entry.amount().minorUnits();
      }
    }
    return sum;
  }

  public long held() {
    return total(Kind.HELD) - total(Kind.CAPTURED) - total(Kind.RELEASED);
  }

  public Optional<Entry> first(Kind kind, Predicate<Entry> test) {
    return entries.stream().filter(entry -> entry.kind() == kind && test.test(entry)).findFirst();
  }

  public void add(Entry entry) {
    long unheld = entry.amount().minorUnits() - held();
    if (entry.kind() == Kind.CAPTURED && unheld > 0) {
      // Money that was taken must have been held, if only for that instant.
      entries.add(new Entry(Kind.HELD, money(entry, unheld), entry.id(), entry.reference()));
    }
    entries.add(entry);
  }

  /** Takes the amount out of a sum that a total showed, for a part of it that has got a name. */
  public void makeRoomFor(Kind kind, Money amount) {
    first(kind, old -> old.isUnidentified() && !amount.exceeds(old.amount()))
        .ifPresent(sum -> shrink(sum, amount.minorUnits()));
  }

  public long unannounced() {
    return unannounced;
  }

  public void addUnannounced(long minorUnits) {
    unannounced += minorUnits;
  }

  /** Ends the hold, if anything is left of it. */
  public void releaseRest(@Nullable String reference) {
    if (held() > 0) {
      entries.add(new Entry(Kind.RELEASED, money(entries.get(0), held()), null, reference));
    }
  }

  /** Takes an amount off an entry, and drops the entry when nothing is left. */
  public void shrink(Entry entry, long by) {
    long left = entry.amount().minorUnits() - by;
    int index = entries.indexOf(entry);
    if (left > 0) {
      entries.set(
          index, new Entry(entry.kind(), money(entry, left), entry.id(), entry.reference()));
    } else {
      entries.remove(index);
    }
  }

  public void remove(Predicate<Entry> test) {
    entries.removeIf(test);
  }

  private static Money money(Entry like, long minorUnits) {
    Money amount = like.amount();
    return new Money(BigDecimal.valueOf(minorUnits, amount.amount().scale()), amount.currency());
  }
}
