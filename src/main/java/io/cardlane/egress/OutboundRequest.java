package io.cardlane.egress;

import io.cardlane.model.Lane;
import io.cardlane.model.Secret;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One HTTP call, ready for the allowlist and the wire.
 *
 * @param lane the lane of {@code url}, which is where the connection goes
 * @param forwardTo the acquirer's URL, when Secure Proxy is to forward the call
 * @param preparatory it leads up to the request that states the amount
 */
@SuppressWarnings("ArrayRecordComponent") // Requests are never compared.
record OutboundRequest(
    Lane lane,
    String method,
    String url,
    @Nullable String forwardTo,
    Map<String, String> headers,
    byte @Nullable [] body,
    boolean movesMoney,
    boolean preparatory) {
  static final String FORWARD = "X-PROVIDER-Forward-";

  OutboundRequest withBearer(Secret token) {
    Map<String, String> more = new LinkedHashMap<>(headers);
    more.put(
        forwardTo == null ? "Authorization" : FORWARD + "Authorization",
        "Bearer " + token.reveal());
    return new OutboundRequest(lane, method, url, forwardTo, more, body, movesMoney, preparatory);
  }

  /** Whether its audit record is on disk before it leaves. */
  boolean isRecordedFirst() {
    return movesMoney || preparatory;
  }

  @Override
  public String toString() {
    return "[" + lane.label() + " request]";
  }
}
