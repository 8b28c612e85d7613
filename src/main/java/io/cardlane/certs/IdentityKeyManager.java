package io.cardlane.certs;

import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/**
 * Offers the newest identity. Each has its own alias, so a handshake that a renewal overtakes still
 * gets the key that fits the chain it was given.
 */
final class IdentityKeyManager extends X509ExtendedKeyManager {
  private final List<Identity> generations = new CopyOnWriteArrayList<>();

  IdentityKeyManager(Identity first) {
    generations.add(first);
  }

  void renew(Identity identity) {
    generations.add(identity);
  }

  Identity newest() {
    return generations.get(generations.size() - 1);
  }

  @Override
  public X509Certificate[] getCertificateChain(String alias) {
    return generations.get(Integer.parseInt(alias)).chain().toArray(X509Certificate[]::new);
  }

  @Override
  public PrivateKey getPrivateKey(String alias) {
    return generations.get(Integer.parseInt(alias)).key();
  }

  @Override
  public @Nullable String chooseEngineServerAlias(
      String keyType, Principal[] issuers, SSLEngine engine) {
    return alias(keyType);
  }

  @Override
  public @Nullable String chooseEngineClientAlias(
      String[] keyTypes, Principal[] issuers, SSLEngine engine) {
    return alias(keyTypes);
  }

  @Override
  public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
    return alias(keyType);
  }

  @Override
  public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
    return alias(keyTypes);
  }

  @Override
  public String[] getServerAliases(String keyType, Principal[] issuers) {
    return Stream.ofNullable(alias(keyType)).toArray(String[]::new);
  }

  @Override
  public String[] getClientAliases(String keyType, Principal[] issuers) {
    return getServerAliases(keyType, issuers);
  }

  private @Nullable String alias(String... keyTypes) {
    int newest = generations.size() - 1;
    String type = generations.get(newest).key().getAlgorithm();
    return List.of(keyTypes).contains(type) ? Integer.toString(newest) : null;
  }
}
