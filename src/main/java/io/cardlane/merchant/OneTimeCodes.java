package io.cardlane.merchant;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.hash.Hashing;
import io.cardlane.ledger.KeyValueStore;
import io.cardlane.model.Secret;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.Locale;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Random codes that each stand for a value until they are used or expire, on any node. */
final class OneTimeCodes {
  /** Crockford's alphabet, which leaves out the letters that people mistake for digits. */
  private static final String ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";

  private static final int LENGTH = 20;
  private static final CharMatcher SEPARATORS =
      CharMatcher.whitespace().or(CharMatcher.anyOf("-\u2010\u2011\u2013"));

  private final KeyValueStore values;
  private final String kind;

  OneTimeCodes(KeyValueStore values, String kind) {
    this.values = values;
    this.kind = kind;
  }

  Mono<Secret> issue(String value, Instant expiresAt) {
    // The platform's generator reads a file.
    return Mono.fromSupplier(OneTimeCodes::draw)
        .subscribeOn(Schedulers.boundedElastic())
        .delayUntil(code -> values.put(kind, key(code.reveal()), new Secret(value), expiresAt));
  }

  private static Secret draw() {
    StringBuilder code = new StringBuilder();
    new SecureRandom()
        .ints(LENGTH, 0, ALPHABET.length())
        .forEach(i -> code.append(ALPHABET.charAt(i)));
    return new Secret(String.join("-", Splitter.fixedLength(5).split(code)));
  }

  Mono<String> peek(String code) {
    return values.get(kind, key(code)).map(Secret::reveal);
  }

  Mono<String> use(String code) {
    return values.take(kind, key(code)).map(Secret::reveal);
  }

  // The store encrypts values only, so the code itself must not be the key.
  private static String key(String typed) {
    String code =
        SEPARATORS
            .removeFrom(typed)
            .toUpperCase(Locale.ROOT)
            .replace('O', '0')
            .replace('I', '1')
            .replace('L', '1');
    return Hashing.sha256().hashString(code, UTF_8).toString();
  }
}
