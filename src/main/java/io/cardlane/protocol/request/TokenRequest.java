package io.cardlane.protocol.request;

import io.cardlane.model.Secret;
import java.io.IOException;

/** The body that opens the configuration flow. */
public record TokenRequest(String applicationId, Secret returnUrl) {
  /**
   * @throws RefusedException if it cannot be read
   */
  public static TokenRequest read(byte[] body) {
    return JsonReader.read(body, TokenRequest::read);
  }

  private static TokenRequest read(JsonReader json) throws IOException {
    String applicationId = null;
    Secret returnUrl = null;
    for (String field = json.firstField(); field != null; field = json.nextField()) {
      switch (field) {
        case "applicationId" -> applicationId = json.id();
        case "returnUrl" -> returnUrl = json.url();
        default -> {}
      }
    }
    return new TokenRequest(
        JsonReader.required("applicationId", applicationId),
        JsonReader.required("returnUrl", returnUrl));
  }
}
