package io.cardlane.reconcile.statement;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.CharSource;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Finds a file's encoding, and tells what is no text at all. */
final class StatementText {
  private static final String SPREADSHEET = "it is a spreadsheet or an archive; save it as CSV";
  private static final Map<String, String> NOT_CSV =
      Map.of(
          "PK\3\4",
          SPREADSHEET,
          "\320\317\21\340",
          SPREADSHEET,
          "\37\213",
          "it is compressed; unpack it first",
          "%PDF",
          "it is a PDF; ask the acquirer for CSV");
  private static final String UTF_8_MARK = "\357\273\277";

  private StatementText() {}

  /**
   * @throws IllegalArgumentException with a message for the user
   */
  static CharSource of(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new IllegalArgumentException(
          Files.exists(file) ? "it must be a file, not a folder or a pipe" : "no such file");
    }
    String start;
    try (InputStream in = Files.newInputStream(file)) {
      start = new String(in.readNBytes(1024), ISO_8859_1);
    }
    NOT_CSV.forEach(
        (magic, problem) -> {
          if (start.startsWith(magic)) {
            throw new IllegalArgumentException(problem);
          }
        });
    return MoreFiles.asByteSource(file)
        .slice(start.startsWith(UTF_8_MARK) ? UTF_8_MARK.length() : 0, Long.MAX_VALUE)
        .asCharSource(encoding(file, start));
  }

  /** The decoders of UTF-16 and UTF-32 take a byte order mark off by themselves. */
  private static Charset encoding(Path file, String start) throws IOException {
    if (start.startsWith("\377\376\0\0") || start.startsWith("\0\0\376\377")) {
      return Charset.forName("UTF-32");
    }
    if (start.startsWith("\377\376") || start.startsWith("\376\377")) {
      return Charset.forName("UTF-16");
    }
    int zero = start.indexOf(0);
    if (zero >= 0 && start.chars().filter(each -> each == 0).count() > start.length() / 4) {
      return zero % 2 == 0 ? UTF_16BE : UTF_16LE;
    }
    return start.startsWith(UTF_8_MARK) || isUtf8(file) ? UTF_8 : Charset.forName("windows-1252");
  }

  private static boolean isUtf8(Path file) throws IOException {
    try (Reader text = new InputStreamReader(Files.newInputStream(file), UTF_8.newDecoder())) {
      text.transferTo(Writer.nullWriter());
      return true;
    } catch (CharacterCodingException other) {
      return false;
    }
  }
}
