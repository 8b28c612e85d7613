package io.cardlane.sandbox;

/**
 * What an acquirer has on its books for one payment, in centavos, summed over every attempt.
 *
 * @param charges approved authorisations and Pix charges made; more than one is a doubled charge
 * @param held authorised and neither captured nor released; for Pix, a charge that can still be
 *     paid
 * @param captured captured, or paid by Pix; refunds don't lower it
 * @param refunded captured money that has gone back; a released hold is not counted
 * @param refunding refunds that were accepted and are not yet finished
 */
public record Books(int charges, long held, long captured, long refunded, long refunding) {
  public static final Books EMPTY = new Books(0, 0, 0, 0, 0);

  /** What the shopper is out of pocket, holds included. */
  public long standing() {
    return held + captured - refunded;
  }

  public Books plus(Books other) {
    return new Books(
        charges + other.charges,
        held + other.held,
        captured + other.captured,
        refunded + other.refunded,
        refunding + other.refunding);
  }
}
