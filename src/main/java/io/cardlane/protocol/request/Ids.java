package io.cardlane.protocol.request;

/** The limits on ids, which reach the store, logs and pages. */
public final class Ids {
  private static final int MAX_LENGTH = 255;

  private Ids() {}

  /**
   * Returns the id unchanged.
   *
   * @throws RefusedException if it is too long or holds anything but visible text and spaces
   */
  public static String check(String field, String id) {
    if (id.length() > MAX_LENGTH) {
      throw JsonReader.invalid(field, "is longer than " + MAX_LENGTH + " characters");
    }
    for (int i = 0; i < id.length(); ) {
      int point = id.codePointAt(i);
      // Half a surrogate pair is stored as "?", which would make two ids one.
      if (Character.isISOControl(point) || Character.getType(point) == Character.SURROGATE) {
        throw JsonReader.invalid(field, "holds a control character or broken Unicode");
      }
      i += Character.charCount(point);
    }
    return id;
  }
}
