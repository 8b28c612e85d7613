package io.cardlane.acquirer.pix;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.DirectCall;
import io.cardlane.acquirer.OAuthGrant;
import io.cardlane.acquirer.Text;
import io.cardlane.model.Secret;

/** The token call, which the standard leaves to each PSP. */
record PixToken(String url, boolean asForm, boolean clientInBody, String scope) {
  OAuthGrant grant(String client, String secret) {
    ObjectNode fields = Body.object().put("grant_type", "client_credentials");
    Text.putIfAny(fields, "scope", scope);
    DirectCall call = DirectCall.query("POST", url);
    if (clientInBody) {
      fields.put("client_id", client).put("client_secret", secret);
    } else {
      call = call.basic(client, secret);
    }
    return new OAuthGrant(call.body(new Body(fields, asForm)), client, new Secret(secret));
  }
}
