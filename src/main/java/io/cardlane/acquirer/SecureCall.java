package io.cardlane.acquirer;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.cardlane.model.CardToken;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A POST that Secure Proxy forwards with the card filled in. All text given to it is defused, so a
 * placeholder gets in only as a {@link CardToken}.
 */
public final class SecureCall {
  private final String url;
  private final Body body;
  private final Map<String, String> headers = new LinkedHashMap<>();
  private boolean preparatory;

  /** Takes over the body's fields. */
  public SecureCall(String url, Body body) {
    this.url = CardToken.defuse(url);
    this.body = new Body((ObjectNode) defused(body.fields()), body.isForm());
  }

  /** Puts a token, if there is one, at a JSON pointer such as {@code /card/number}. */
  public SecureCall card(String pointer, @Nullable CardToken token) {
    if (token != null) {
      int slash = pointer.lastIndexOf('/');
      body.fields()
          .withObject(pointer.substring(0, slash))
          .put(pointer.substring(slash + 1), token.reveal());
    }
    return this;
  }

  public SecureCall header(String name, String value) {
    headers.put(name, CardToken.defuse(value));
    return this;
  }

  public SecureCall header(String name, String before, CardToken token, String after) {
    headers.put(name, CardToken.defuse(before) + token.reveal() + CardToken.defuse(after));
    return this;
  }

  /** Marks a call that moves no money, such as one for a token: losing its reply is "not sent". */
  public SecureCall preparatory() {
    preparatory = true;
    return this;
  }

  public boolean isPreparatory() {
    return preparatory;
  }

  public String url() {
    return url;
  }

  public Body body() {
    return body;
  }

  /** The headers as the acquirer should get them, with no proxy prefix. */
  public Map<String, String> headers() {
    return Collections.unmodifiableMap(headers);
  }

  @Override
  public String toString() {
    return "[secure call]";
  }

  private static JsonNode defused(JsonNode node) {
    if (node instanceof ObjectNode object) {
      ObjectNode copy = object.objectNode();
      object
          .properties()
          .forEach(field -> copy.set(CardToken.defuse(field.getKey()), defused(field.getValue())));
      return copy;
    }
    if (node instanceof ArrayNode array) {
      ArrayNode copy = array.arrayNode();
      array.forEach(item -> copy.add(defused(item)));
      return copy;
    }
    return node.isTextual() ? TextNode.valueOf(CardToken.defuse(node.textValue())) : node;
  }
}
