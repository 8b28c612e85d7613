package io.cardlane.allowlist;

/** A URL that is refused for its spelling. The message never quotes it: some URLs are secret. */
public final class MalformedUrlException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  MalformedUrlException(String reason) {
    super(reason);
  }
}
