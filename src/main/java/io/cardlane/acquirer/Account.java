package io.cardlane.acquirer;

import java.util.StringJoiner;

/** A merchant's account at an acquirer. */
public record Account(Acquirer acquirer, Credentials credentials) {
  /** Tells this account from the merchant's others at the same acquirer, across key rotations. */
  public String id() {
    StringJoiner id = new StringJoiner("/");
    for (Credentials.Field field : acquirer.adapter().credentials()) {
      if (field.role() == Credentials.Role.ACCOUNT) {
        id.add(credentials.find(field.name()).orElse(""));
      }
    }
    return id.toString();
  }
}
