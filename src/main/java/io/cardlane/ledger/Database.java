package io.cardlane.ledger;

import io.cardlane.model.Secret;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where a ledger lives. */
public sealed interface Database {
  record Sqlite(Path path) implements Database {
    @Override
    public String toString() {
      return path.toString();
    }
  }

  /**
   * @param url starts with {@code jdbc:postgresql:}
   */
  record Postgres(String url, @Nullable String user, @Nullable Secret password)
      implements Database {
    /** Leaves out the parts of the URL that can hold a password. */
    @Override
    public String toString() {
      return url.replaceFirst("//[^/]*@", "//").replaceFirst("[?;].*", "");
    }
  }
}
