package io.cardlane.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.audit.KeyedHash;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** AES-256-GCM under the store keys. A sealed value is key id, nonce, ciphertext and tag. */
final class Keyring {
  private static final int ID = 4;
  private static final int NONCE = 12;
  private static final int TAG = 16;

  // A Cipher is costly to make, and keeps its key schedule from one use to the next.
  private static final ThreadLocal<Cipher> CIPHER = ThreadLocal.withInitial(Keyring::newCipher);

  private final Map<Integer, SecretKeySpec> keys = new HashMap<>();
  private final int current;
  private final SecureRandom random = new SecureRandom();

  Keyring(StoreKey key, List<StoreKey> previous) {
    previous.forEach(this::add);
    current = add(key);
  }

  /** Ids are derived from the keys and tell nothing about them. */
  String currentId() {
    return HexFormat.of().toHexDigits(current);
  }

  boolean isCurrent(byte @Nullable [] sealed) {
    return sealed != null && sealed.length >= ID && ByteBuffer.wrap(sealed).getInt() == current;
  }

  boolean has(String id) {
    return keys.keySet().stream().map(HexFormat.of()::toHexDigits).anyMatch(id::equals);
  }

  /**
   * @param place names the row, so that the value cannot be moved to another
   */
  byte[] seal(String place, byte[] plain) {
    byte[] nonce = new byte[NONCE];
    random.nextBytes(nonce);
    byte[] sealed =
        ByteBuffer.allocate(ID + NONCE + plain.length + TAG).putInt(current).put(nonce).array();
    try {
      cipher(Cipher.ENCRYPT_MODE, sealed, place)
          .doFinal(plain, 0, plain.length, sealed, ID + NONCE);
      return sealed;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  /**
   * @throws LedgerException if the key is not here or the value is not what was sealed
   */
  byte[] open(String place, byte @Nullable [] sealed) {
    try {
      if (sealed != null && sealed.length >= ID + NONCE + TAG) {
        return cipher(Cipher.DECRYPT_MODE, sealed, place)
            .doFinal(sealed, ID + NONCE, sealed.length - ID - NONCE);
      }
    } catch (GeneralSecurityException e) {
      throw new LedgerException("a stored value was damaged or altered");
    }
    throw new LedgerException("a stored value was cut short");
  }

  byte[] reseal(String place, byte[] sealed) {
    return seal(place, open(place, sealed));
  }

  private Cipher cipher(int mode, byte[] sealed, String place) throws GeneralSecurityException {
    SecretKeySpec key = keys.get(ByteBuffer.wrap(sealed).getInt());
    if (key == null) {
      throw new LedgerException(
          "a stored value needs key "
              + HexFormat.of().formatHex(sealed, 0, ID)
              + ", which is neither store.key nor in store.previousKeys");
    }
    Cipher cipher = CIPHER.get();
    cipher.init(mode, key, new GCMParameterSpec(TAG * 8, sealed, ID, NONCE), random);
    cipher.updateAAD(place.getBytes(UTF_8));
    return cipher;
  }

  private int add(StoreKey key) {
    int id = HexFormat.fromHexDigits(new KeyedHash(key.bytes()).of("key id"), 0, ID * 2);
    keys.put(id, new SecretKeySpec(key.bytes(), "AES"));
    return id;
  }

  private static Cipher newCipher() {
    try {
      return Cipher.getInstance("AES/GCM/NoPadding");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
