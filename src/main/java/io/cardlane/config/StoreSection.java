package io.cardlane.config;

import io.cardlane.ledger.Database;
import io.cardlane.ledger.StoreKey;
import io.cardlane.ledger.StoreSettings;
import io.cardlane.model.Secret;
import io.cardlane.yaml.YamlNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Reads {@code store}. */
final class StoreSection {
  private StoreSection() {}

  static StoreSettings read(YamlNode store, Path folder) {
    store.keys(
        "path",
        "url",
        "user",
        "password",
        "key",
        "previousKeys",
        "retention",
        "auditRetention",
        "node");
    Optional<String> node = Values.text(store.get("node"));
    node.ifPresent(name -> Values.checkName(name, store.get("node")));
    return new StoreSettings(
        store.get("url").isPresent() ? postgres(store) : sqlite(store, folder),
        key(store.get("key")).orElse(null),
        store.get("previousKeys").list().stream().flatMap(key -> key(key).stream()).toList(),
        Values.duration(store.get("retention"), StoreSettings.DEFAULT_RETENTION, "1d", "36500d"),
        Values.duration(
            store.get("auditRetention"), StoreSettings.DEFAULT_RETENTION, "1d", "36500d"),
        node.orElse(null));
  }

  private static Optional<StoreKey> key(YamlNode node) {
    return Values.text(node).flatMap(text -> Values.build(node, () -> StoreKey.parse(text)));
  }

  private static Database sqlite(YamlNode store, Path folder) {
    for (String key : List.of("user", "password")) {
      if (store.get(key).isPresent()) {
        store.get(key).reject("is for PostgreSQL; add store.url, or remove it");
      }
    }
    if (Values.text(store.get("path"))
        .filter(path -> path.startsWith("jdbc:") || path.contains("://"))
        .isPresent()) {
      store
          .get("path")
          .reject("must be the path of a SQLite file; a PostgreSQL address goes in store.url");
    }
    return new Database.Sqlite(
        Values.path(store.get("path"), folder)
            .orElse(folder.resolve("../data/cardlane.db").normalize()));
  }

  private static Database postgres(YamlNode store) {
    if (store.get("path").isPresent()) {
      store
          .get("path")
          .reject("and store.url exclude each other; keep path for SQLite, or url for PostgreSQL");
    }
    Values.requiredText(
        store.get("key"),
        "every node of a PostgreSQL store needs the same one: openssl rand -base64 32");
    YamlNode url = store.get("url");
    Database.Postgres inUrl =
        Values.requiredText(url, "add it")
            .flatMap(text -> Values.build(url, () -> PostgresUrl.parse(text.strip())))
            .orElse(new Database.Postgres("jdbc:postgresql://unset.invalid/", null, null));
    Secret password = Values.optionalSecret(store.get("password"));
    return new Database.Postgres(
        inUrl.url(),
        Values.text(store.get("user")).orElse(inUrl.user()),
        password == null ? inUrl.password() : password);
  }
}
