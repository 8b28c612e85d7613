package io.cardlane.acquirer;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.model.Secret;

/**
 * How to get a bearer token. The reply is read as RFC 6749 defines it.
 *
 * @param request the complete token call
 * @param client with the secret and the request's URL, the token's key in the cache
 */
public record OAuthGrant(DirectCall request, String client, Secret secret) {
  /** The usual grant: Basic authentication and a form. */
  public static OAuthGrant clientCredentials(String url, String client, String secret) {
    ObjectNode form = Body.object().put("grant_type", "client_credentials");
    return new OAuthGrant(
        DirectCall.query("POST", url).basic(client, secret).body(Body.form(form)),
        client,
        new Secret(secret));
  }
}
