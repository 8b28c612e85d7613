package io.cardlane.serve.tls;

import io.cardlane.certs.CertificateFileException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * One block of PEM text, tidied from what editors and shells leave into what the parsers expect.
 */
record PemBlock(String label, String body) {
  private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,40})-----");

  static List<PemBlock> in(Path file, byte[] bytes) {
    // PEM is ASCII, so dropping zero bytes reads UTF-16 of either order. Text that went through an
    // environment variable often has its line breaks written as backslash-n.
    String text =
        new String(bytes, StandardCharsets.ISO_8859_1).replace("\0", "").replace("\\n", "\n");
    List<PemBlock> blocks = new ArrayList<>();
    Matcher begin = BEGIN.matcher(text);
    int from = 0;
    while (begin.find(from)) {
      from = text.indexOf("-----END " + begin.group(1) + "-----", begin.end());
      if (from < 0) {
        throw new CertificateFileException(
            file, "is cut off: BEGIN " + begin.group(1) + " has no END line; copy the file again");
      }
      blocks.add(new PemBlock(begin.group(1), text.substring(begin.end(), from)));
    }
    return blocks;
  }

  String text() {
    // Only the headers of a traditional encrypted key have a colon, and they need their spaces.
    String lines =
        body.lines()
            .map(line -> line.contains(":") ? line.strip() : line.replaceAll("[^A-Za-z0-9+/=]", ""))
            .collect(Collectors.joining("\n"));
    return "-----BEGIN " + label + "-----\n" + lines.strip() + "\n-----END " + label + "-----\n";
  }

  @Override
  public String toString() {
    return label;
  }
}
