package io.cardlane.certs;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.PrivateKey;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** PEM text, read as editors and mail programs leave it. */
final class Pem {
  private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,40})-----");

  private Pem() {}

  record Block(String label, String body) {
    byte[] der() {
      return Base64.getMimeDecoder().decode(body);
    }

    String text() {
      return armour(
          label, body.lines().map(String::strip).collect(Collectors.joining("\n")).strip());
    }

    @Override
    public String toString() {
      return label;
    }
  }

  static void writeCertificates(Path file, List<X509Certificate> certificates) throws IOException {
    StringBuilder text = new StringBuilder();
    for (X509Certificate certificate : certificates) {
      try {
        text.append(encode("CERTIFICATE", certificate.getEncoded()));
      } catch (CertificateEncodingException impossible) {
        throw new IOException(impossible);
      }
    }
    Files.writeString(file, text);
  }

  static void writeKey(Path file, PrivateKey key) throws IOException {
    Files.deleteIfExists(file);
    if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.createFile(
          file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    }
    Files.writeString(file, encode("PRIVATE KEY", key.getEncoded()));
  }

  static List<Block> blocks(Path file, byte[] bytes) {
    // PEM is ASCII, so dropping zero bytes reads UTF-16 of either order. Text that went through an
    // environment variable often has its line breaks written as backslash-n.
    String text =
        new String(bytes, StandardCharsets.ISO_8859_1).replace("\0", "").replace("\\n", "\n");
    List<Block> blocks = new ArrayList<>();
    Matcher begin = BEGIN.matcher(text);
    int from = 0;
    while (begin.find(from)) {
      from = text.indexOf("-----END " + begin.group(1) + "-----", begin.end());
      if (from < 0) {
        throw new CertificateFileException(
            file, "is cut off: BEGIN " + begin.group(1) + " has no END line; copy the file again");
      }
      blocks.add(new Block(begin.group(1), text.substring(begin.end(), from)));
    }
    return blocks;
  }

  private static String encode(String label, byte[] der) {
    return armour(label, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der));
  }

  private static String armour(String label, String body) {
    return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
  }
}
