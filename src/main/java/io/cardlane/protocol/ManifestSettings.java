package io.cardlane.protocol;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The parts of the manifest that the routes do not decide. The constructors refuse what VTEX would,
 * with an {@link IllegalArgumentException} whose message is for the user.
 *
 * @param metadataFields which of {@link #METADATA_FIELDS} answers carry as connectorMetadata
 */
public record ManifestSettings(
    List<CustomField> customFields,
    @Nullable AutoSettleDelay autoSettleDelay,
    List<String> metadataFields) {
  public static final List<String> METADATA_FIELDS = List.of("reference", "merchant", "acquirer");
  public static final ManifestSettings NONE = new ManifestSettings(List.of(), null, List.of());

  public ManifestSettings {
    if (!METADATA_FIELDS.containsAll(metadataFields)
        || Set.copyOf(metadataFields).size() < metadataFields.size()) {
      throw new IllegalArgumentException(
          "metadataFields may name each of " + METADATA_FIELDS + " once");
    }
    if (customFields.stream().map(CustomField::name).distinct().count() < customFields.size()) {
      throw new IllegalArgumentException("two custom fields have the same name");
    }
  }

  /** A field of the store's Admin, whose value comes back in {@code merchantSettings}. */
  public record CustomField(String name, Type type, List<Option> options) {
    public enum Type {
      TEXT,
      PASSWORD,
      SELECT
    }

    public CustomField {
      if (name.equalsIgnoreCase("appKey") || name.equalsIgnoreCase("appToken")) {
        throw new IllegalArgumentException("VTEX asks for " + name + " itself: remove this field");
      }
      if (options.isEmpty() == (type == Type.SELECT)) {
        throw new IllegalArgumentException(
            "a select field needs options, and no other type takes them");
      }
    }
  }

  public record Option(String text, String value) {}

  /** The range, in whole hours, in which a store may schedule its captures. */
  public record AutoSettleDelay(int minimum, int maximum) {
    public AutoSettleDelay {
      if (minimum < 0 || maximum < minimum) {
        throw new IllegalArgumentException(
            "the minimum must be between 0 and the maximum, in hours");
      }
    }
  }
}
