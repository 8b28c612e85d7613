package io.cardlane.acquirer.pix;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Credentials;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.OAuthGrant;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Secret;

/** The token call, which the standard leaves to each PSP. */
record PixToken(String url, boolean asForm, ClientProof proof, String scope) {
  /** Where the call carries the client's secret. With the certificate alone, it has none. */
  enum ClientProof {
    BASIC,
    BODY,
    CERTIFICATE
  }

  boolean usesSecret() {
    return proof != ClientProof.CERTIFICATE;
  }

  OAuthGrant grant(Credentials credentials) {
    String client = credentials.get("clientId");
    String secret = usesSecret() ? credentials.get("clientSecret") : "";
    ObjectNode fields = Body.object().put("grant_type", "client_credentials");
    Text.putIfAny(fields, "scope", scope);
    DirectCall call = DirectCall.query("POST", PixAdditions.withQuery(credentials, url));
    if (proof == ClientProof.BASIC) {
      call = call.basic(client, secret);
    } else {
      Text.putIfAny(fields.put("client_id", client), "client_secret", secret);
    }
    return new OAuthGrant(call.body(new Body(fields, asForm)), client, new Secret(secret));
  }
}
