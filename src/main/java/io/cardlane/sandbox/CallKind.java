package io.cardlane.sandbox;

/** The calls that the sandbox counts, and that a fault can meet. */
public enum CallKind {
  /** An acquirer's OAuth token. It belongs to no payment. */
  TOKEN,
  /** The connector's call to Secure Proxy; "acting" is forwarding it. */
  PROXY,
  /** A card authorisation, or a new Pix charge. */
  AUTHORIZE,
  CAPTURE,
  /** The release of a card hold, or the removal of a Pix charge. */
  CANCEL,
  REFUND,
  LOOK_UP,
  /** The connector's call to the Gateway; "acting" is recording it. */
  CALLBACK,
  /** An acquirer's call to the connector; "acting" is sending it. */
  WEBHOOK
}
