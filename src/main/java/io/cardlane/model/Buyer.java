package io.cardlane.model;

/** What the store says of the buyer, unchecked and never stored. A missing value is empty. */
public record Buyer(
    String firstName,
    String lastName,
    String document,
    String email,
    String phone,
    String ipAddress,
    Address address) {
  public static final Buyer UNKNOWN =
      new Buyer("", "", "", "", "", "", new Address("", "", "", "", "", "", "", ""));

  /** The billing address, or else the shipping one. The country is ISO 3166 alpha-2. */
  public record Address(
      String street,
      String number,
      String complement,
      String neighborhood,
      String city,
      String state,
      String postalCode,
      String country) {
    @Override
    public String toString() {
      return "[address]";
    }
  }

  public String fullName() {
    return (firstName + " " + lastName).strip();
  }

  @Override
  public String toString() {
    return "[buyer]";
  }
}
