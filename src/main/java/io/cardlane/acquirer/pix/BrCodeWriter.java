package io.cardlane.acquirer.pix;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cardlane.acquirer.Text;
import java.util.HexFormat;

/** Writes a dynamic BR Code, for a PSP that returns only the location of a charge. */
final class BrCodeWriter {
  static final int MAX_LOCATION = 77;

  private BrCodeWriter() {}

  static String of(String location, String receiver, String city) {
    String fields =
        field("00", "01")
            + field("01", "12")
            + field("26", field("00", "br.gov.bcb.pix") + field("25", location))
            + field("52", "0000")
            + field("53", "986")
            + field("58", "BR")
            + field("59", Text.plain(receiver, 25))
            + field("60", Text.plain(city, 15))
            + field("62", field("05", "***"))
            + "6304";
    return fields + checksum(fields);
  }

  /** CRC-16/CCITT-FALSE. */
  static String checksum(String text) {
    int crc = 0xFFFF;
    for (byte next : text.getBytes(UTF_8)) {
      crc ^= (next & 0xFF) << 8;
      for (int bit = 0; bit < 8; bit++) {
        crc = (crc & 0x8000) == 0 ? crc << 1 : (crc << 1) ^ 0x1021;
      }
    }
    return HexFormat.of().withUpperCase().toHexDigits((short) crc);
  }

  private static String field(String id, String value) {
    return id + (value.length() < 10 ? "0" : "") + value.length() + value;
  }
}
