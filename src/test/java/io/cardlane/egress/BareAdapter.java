package io.cardlane.egress;

import io.cardlane.acquirer.Adapter;
import io.cardlane.acquirer.Authorization;
import io.cardlane.acquirer.Caller;
import io.cardlane.acquirer.Capabilities;
import io.cardlane.acquirer.Charge;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.Endpoint;
import io.cardlane.acquirer.Exchange;
import io.cardlane.acquirer.OAuthGrant;
import io.cardlane.acquirer.Operation;
import java.util.List;
import java.util.Optional;

/** An adapter whose exchanges the tests write themselves. With a token URL it uses OAuth. */
record BareAdapter(String tokenUrl) implements Adapter {
  @Override
  public Optional<OAuthGrant> oauth(Credentials credentials) {
    return Optional.ofNullable(tokenUrl)
        .map(
            url ->
                OAuthGrant.clientCredentials(
                    url, credentials.get("id"), credentials.get("secret")));
  }

  @Override
  public List<Credentials.Field> credentials() {
    return List.of(new Credentials.Field("id", Credentials.Role.ACCOUNT, true, ""));
  }

  @Override
  public Capabilities capabilities() {
    throw new UnsupportedOperationException();
  }

  @Override
  public List<Endpoint> endpoints() {
    throw new UnsupportedOperationException();
  }

  @Override
  public Exchange authorize(Caller caller, Authorization authorization) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Exchange perform(Caller caller, Operation operation) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Exchange lookUp(Caller caller, Charge charge) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Exchange lookUp(Caller caller, Operation operation) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Exchange probe(Caller caller) {
    throw new UnsupportedOperationException();
  }
}
