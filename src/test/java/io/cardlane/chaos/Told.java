package io.cardlane.chaos;

import io.cardlane.sandbox.Books;
import java.util.Set;
import java.util.TreeSet;

/** What the Gateway was told of one payment, in centavos, and so what the acquirer must show. */
final class Told {
  /** What the shopper is out of pocket: money on hold, and money taken and not given back. */
  record Position(long held, long kept) {
    static Position of(Books books) {
      return new Position(books.held(), books.captured() - books.refunded());
    }

    @Override
    public String toString() {
      return held + " held and " + kept + " kept";
    }
  }

  private final Mode mode;
  private final boolean pix;
  private final long amount;
  private final Set<String> statuses = new TreeSet<>();
  private long settled;
  private long cancelled;
  private long refunded;

  Told(Mode mode, boolean pix, long amount) {
    this.mode = mode;
    this.pix = pix;
    this.amount = amount;
  }

  /** Whether it is a final status that the Gateway had not heard. */
  synchronized boolean hear(String status) {
    return (status.equals("approved") || status.equals("denied")) && statuses.add(status);
  }

  synchronized void addSettled(long value) {
    settled += value;
  }

  synchronized void addCancelled(long value) {
    cancelled += value;
  }

  synchronized void addRefunded(long value) {
    refunded += value;
  }

  synchronized boolean isFinal() {
    return !statuses.isEmpty();
  }

  synchronized boolean isDenied() {
    return statuses.contains("denied");
  }

  synchronized boolean isContradicted() {
    return statuses.size() > 1 && cancelled < amount;
  }

  synchronized long settled() {
    return settled;
  }

  /** The position at which the payment is balanced. */
  synchronized Position expected() {
    long kept = settled - refunded;
    long open = statuses.contains("approved") ? amount - settled - cancelled : 0;
    // Nothing follows a settle in hold mode, and a card's one capture gives up the rest.
    boolean restGivenUp = settled > 0 && (mode == Mode.HOLD || (mode == Mode.TOTAL && !pix));
    if (open == 0 || restGivenUp) {
      return new Position(0, kept);
    }
    // A Pix, and in partial mode the first capture, take what is still to be settled too.
    return pix || settled > 0 ? new Position(0, kept + open) : new Position(amount, 0);
  }

  @Override
  public synchronized String toString() {
    return statuses
        + " "
        + amount
        + ", settled "
        + settled
        + ", cancelled "
        + cancelled
        + ", refunded "
        + refunded;
  }
}
