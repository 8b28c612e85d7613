package io.cardlane.yaml;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.List;

/**
 * Stops the reading of files before it exhausts the heap, which would fail payments on other
 * threads or end the process. No fixed limit can do that without refusing files that fit.
 *
 * <p>While files are read, some memory is held through a soft reference. The JVM must free it
 * before it throws an OutOfMemoryError, so its loss is a warning that comes with room to act on it.
 */
public final class HeapReserve {
  private static final long HEAP = Runtime.getRuntime().maxMemory();
  private static final long MAX_BYTES = Math.min(HEAP / 8, 64 << 20);
  private static final int BLOCK_BYTES = 64 << 10;

  private final SoftReference<List<byte[]>> blocks = new SoftReference<>(new ArrayList<>());
  private long used;
  private long reserved;

  /**
   * Call for each piece that is read. The reserve grows with the pieces, so small files cost
   * little.
   *
   * @param bytes roughly what the piece takes
   * @throws InvalidFileException from the moment that the JVM has needed the reserve
   */
  public void use(String file, long bytes) {
    used += bytes;
    while (reserved + BLOCK_BYTES <= Math.min(used, MAX_BYTES)) {
      // Allocated first: while the list is in hand, the JVM cannot free it.
      byte[] block = new byte[BLOCK_BYTES];
      blocks(file).add(block);
      reserved += BLOCK_BYTES;
    }
    check(file);
  }

  /**
   * @throws InvalidFileException if the JVM has needed the reserve
   */
  public void check(String file) {
    blocks(file);
  }

  private List<byte[]> blocks(String file) {
    List<byte[]> kept = blocks.get();
    if (kept == null) {
      throw new InvalidFileException(
          file,
          0,
          "needs more memory than is left in a heap of "
              + (HEAP >> 20)
              + " MiB; make it smaller, or raise -Xmx");
    }
    return kept;
  }
}
