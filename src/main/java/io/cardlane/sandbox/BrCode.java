package io.cardlane.sandbox;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;

/** The copy-and-paste text of a dynamic Pix charge. */
final class BrCode {
  private BrCode() {}

  static String of(String location, String name, String city) {
    String code =
        field("00", "01")
            + field("01", "12")
            + field("26", field("00", "br.gov.bcb.pix") + field("25", location))
            + field("52", "0000")
            + field("53", "986")
            + field("58", "BR")
            + field("59", name)
            + field("60", city)
            + field("62", field("05", "***"))
            + "6304";
    return code + HexFormat.of().withUpperCase().toHexDigits(crc(code));
  }

  private static String field(String id, String value) {
    return id + (value.length() < 10 ? "0" : "") + value.length() + value;
  }

  /** CRC-16/CCITT-FALSE, which the JDK lacks. */
  private static short crc(String text) {
    int crc = 0xFFFF;
    for (byte next : text.getBytes(UTF_8)) {
      crc ^= (next & 0xFF) << 8;
      for (int bit = 0; bit < 8; bit++) {
        crc = (crc & 0x8000) == 0 ? crc << 1 : (crc << 1) ^ 0x1021;
      }
    }
    return (short) crc;
  }
}
