package io.cardlane.payment;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.cardlane.model.Receipt;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** An authorisation that was proved absent and is watched for a while, in case it turns up. */
final class Stray {
  final Binding binding;
  final Instant sentAt;
  Instant since;
  Instant dueAt;

  /** Set from when it is seen alive until it is seen gone. */
  @Nullable Receipt found;

  @JsonCreator
  Stray(@JsonProperty("binding") Binding binding, @JsonProperty("sentAt") Instant sentAt) {
    this.binding = binding;
    this.sentAt = sentAt;
    this.since = sentAt;
    this.dueAt = sentAt;
  }

  boolean isFound() {
    return found != null;
  }
}
