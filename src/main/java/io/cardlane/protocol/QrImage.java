package io.cardlane.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.zxing.BarcodeFormat;
import com.google.zxing.EncodeHintType;
import com.google.zxing.WriterException;
import com.google.zxing.common.BitMatrix;
import com.google.zxing.qrcode.QRCodeWriter;
import com.google.zxing.qrcode.decoder.ErrorCorrectionLevel;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.EnumMap;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.DeflaterOutputStream;

/** Draws a QR code as a one-bit PNG. ImageIO would need AWT, which slim runtimes lack. */
final class QrImage {
  /** With eight pixels to a module, a module is one byte of a row. */
  private static final int SCALE = 8;

  private static final byte[] SIGNATURE = {(byte) 0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};

  private QrImage() {}

  /** Empty if the text does not fit in a QR code. */
  static Optional<byte[]> png(String text) {
    if (text.isEmpty()) {
      return Optional.empty();
    }
    Map<EncodeHintType, Object> hints = new EnumMap<>(EncodeHintType.class);
    hints.put(EncodeHintType.ERROR_CORRECTION, ErrorCorrectionLevel.M);
    // Naming a character set adds a segment that some banks' readers reject, so ASCII goes without.
    if (text.chars().anyMatch(c -> c > 127)) {
      hints.put(EncodeHintType.CHARACTER_SET, "UTF-8");
    }
    try {
      return Optional.of(draw(new QRCodeWriter().encode(text, BarcodeFormat.QR_CODE, 0, 0, hints)));
    } catch (WriterException e) {
      return Optional.empty();
    }
  }

  private static byte[] draw(BitMatrix modules) {
    int side = modules.getWidth() * SCALE;
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    png.writeBytes(SIGNATURE);
    png.writeBytes(
        chunk("IHDR", ByteBuffer.allocate(13).putInt(side).putInt(side).put((byte) 1).array()));
    png.writeBytes(chunk("IDAT", pixels(modules)));
    png.writeBytes(chunk("IEND", new byte[0]));
    return png.toByteArray();
  }

  private static byte[] pixels(BitMatrix modules) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (DeflaterOutputStream rows = new DeflaterOutputStream(packed)) {
      byte[] row = new byte[1 + modules.getWidth()]; // The first byte says "no filter".
      for (int y = 0; y < modules.getHeight(); y++) {
        for (int x = 0; x < modules.getWidth(); x++) {
          row[1 + x] = (byte) (modules.get(x, y) ? 0 : 0xff);
        }
        for (int i = 0; i < SCALE; i++) {
          rows.write(row);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return packed.toByteArray();
  }

  private static byte[] chunk(String type, byte[] data) {
    ByteBuffer chunk =
        ByteBuffer.allocate(12 + data.length)
            .putInt(data.length)
            .put(type.getBytes(UTF_8))
            .put(data);
    CRC32 crc = new CRC32();
    crc.update(chunk.array(), 4, 4 + data.length);
    return chunk.putInt((int) crc.getValue()).array();
  }
}
