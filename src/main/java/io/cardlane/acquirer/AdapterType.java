package io.cardlane.acquirer;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** A kind of adapter. Types are found through {@link ServiceLoader}, so no other code names one. */
public interface AdapterType {
  /** The value of {@code adapter} in the settings. */
  String name();

  /**
   * The keys of {@code urls} with their defaults; an empty value means that the user must set it.
   */
  Map<String, String> defaultUrls(boolean live);

  /** The keys of {@code options} with their defaults. */
  default Map<String, String> defaultOptions() {
    return Map.of();
  }

  /**
   * @throws IllegalArgumentException with a message for the user, if an option is wrong
   */
  Adapter create(Setup setup);

  /** What the vendor needs besides credentials, a sentence each, for {@code init} to print. */
  default List<String> prerequisites() {
    return List.of();
  }

  /** One acquirer's settings, with the defaults filled in. URLs have no final slash. */
  record Setup(boolean live, Map<String, String> urls, Map<String, String> options) {
    public String url(String name) {
      return requireNonNull(urls.get(name), name);
    }

    public String option(String name) {
      return requireNonNull(options.get(name), name);
    }

    /**
     * The choice that an option names, in any case.
     *
     * @throws IllegalArgumentException with a message for the user, if it names none
     */
    public String choice(String name, String... choices) {
      return Stream.of(choices)
          .filter(option(name).strip()::equalsIgnoreCase)
          .findFirst()
          .orElseThrow(
              () ->
                  new IllegalArgumentException(
                      "the option " + name + " must be " + String.join(" or ", choices)));
    }
  }

  static List<AdapterType> all() {
    return ServiceLoader.load(AdapterType.class).stream().map(ServiceLoader.Provider::get).toList();
  }
}
