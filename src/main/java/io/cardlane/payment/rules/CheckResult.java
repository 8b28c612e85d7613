package io.cardlane.payment.rules;

/**
 * What came of holding a payment against the acquirer.
 *
 * @param compared false if the two could not be compared, which never means that they are equal
 * @param changed whether the payment must be saved. One that agrees is left as it is, so that
 *     checking it does not make it a payment that changed
 * @param unbooked in minor units, how much more the acquirer says it kept than the books now do
 */
public record CheckResult(boolean compared, boolean changed, long unbooked) {
  static final CheckResult NOT_COMPARED = new CheckResult(false, false, 0);
}
