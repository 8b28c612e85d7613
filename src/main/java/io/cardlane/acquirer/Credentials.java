package io.cardlane.acquirer;

import static java.util.Objects.requireNonNull;

import io.cardlane.model.Secret;
import java.util.Map;
import java.util.Optional;

/** One account's credentials at an acquirer. */
public record Credentials(Map<String, Secret> values) {
  /**
   * @param help one line for the comment that {@code init} writes
   */
  public record Field(String name, Role role, boolean required, String help) {}

  /**
   * @param name the field whose whole value must match
   * @param description completes "it must be"
   */
  public record Form(String name, String regex, String description) {
    public boolean isBrokenBy(Credentials credentials) {
      return credentials.find(name).filter(value -> !value.matches(regex)).isPresent();
    }
  }

  public enum Role {
    /** Names the account, and stays the same when its secrets are rotated. */
    ACCOUNT,
    SECRET,
    SETTING
  }

  /** The value of a required field. */
  public String get(String name) {
    return requireNonNull(values.get(name), name).reveal();
  }

  public Optional<String> find(String name) {
    return Optional.ofNullable(values.get(name)).map(Secret::reveal);
  }
}
