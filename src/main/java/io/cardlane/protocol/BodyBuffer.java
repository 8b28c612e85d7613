package io.cardlane.protocol;

import io.netty.buffer.ByteBuf;
import java.util.Arrays;

/** Gathers a request body. Memory follows the bytes that came, not the length that was promised. */
final class BodyBuffer {
  static final int MAX_BYTES = 4 << 20;

  private final Capacity.Share share;
  private byte[] bytes = new byte[0];
  private int size;

  BodyBuffer(Capacity.Share share) {
    this.share = share;
  }

  static HttpError tooLarge() {
    return new HttpError(
        413, "body-too-large", "The body is larger than " + (MAX_BYTES >> 20) + " MiB");
  }

  void add(ByteBuf chunk) {
    int length = chunk.readableBytes();
    if (length > MAX_BYTES - size) {
      throw tooLarge();
    }
    if (length > bytes.length - size) {
      int room = Math.min(MAX_BYTES, Math.max(size + length, size + size / 2));
      share.grow(room - bytes.length);
      bytes = Arrays.copyOf(bytes, room);
    }
    chunk.getBytes(chunk.readerIndex(), bytes, size, length);
    size += length;
  }

  byte[] bytes() {
    return size == bytes.length ? bytes : Arrays.copyOf(bytes, size);
  }
}
