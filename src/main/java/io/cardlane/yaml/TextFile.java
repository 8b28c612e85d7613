package io.cardlane.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import com.google.common.io.MoreFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;

/** Reads text as editors and shells save it: UTF-8, -16, -32 or Windows-1252, any line ending. */
public final class TextFile {
  public static final int MAX_BYTES = 8 << 20;

  private static final Pattern NOT_WESTERN =
      Pattern.compile("[\\x80-\\xFF]{3}|[\\xC2-\\xDF][\\x80-\\xBF]");

  private TextFile() {}

  /**
   * @throws InvalidFileException if the file is missing, unreadable, too large or not text
   */
  public static String read(Path file) {
    String name = file.toString();
    if (Files.isDirectory(file)) {
      throw new InvalidFileException(name, 0, "is a folder; name a file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return decode(name, in.readNBytes(MAX_BYTES + 1));
    } catch (NoSuchFileException e) {
      throw new InvalidFileException(name, 0, "no such file");
    } catch (AccessDeniedException e) {
      throw new InvalidFileException(name, 0, "permission denied; let this user read it");
    } catch (IOException e) {
      throw new InvalidFileException(name, 0, "cannot be read: " + e.getMessage());
    }
  }

  /** Changes when the file's bytes do, or when it becomes unreadable. It takes almost no memory. */
  public static String fingerprint(Path file) {
    try {
      return MoreFiles.asByteSource(file).slice(0, MAX_BYTES + 1).hash(Hashing.sha256()).toString();
    } catch (IOException e) {
      return e.getClass().getName();
    }
  }

  /** A file in the jar, named relative to the owner's package. */
  public static String bundled(Class<?> owner, String name) {
    return findBundled(owner, name)
        .orElseThrow(() -> new IllegalStateException("the jar lacks " + name));
  }

  public static Optional<String> findBundled(Class<?> owner, String name) {
    try (InputStream in = owner.getResourceAsStream(name)) {
      return in == null ? Optional.empty() : Optional.of(new String(in.readAllBytes(), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The text with no byte order mark, its lines ending in LF. */
  public static String decode(String name, byte[] bytes) {
    if (bytes.length > MAX_BYTES) {
      throw new InvalidFileException(name, 0, "is larger than the limit of 8 MiB");
    }
    Charset charset = charsetOf(bytes);
    String text =
        strictly(bytes, charset)
            .or(
                () ->
                    charset.equals(UTF_8) && looksWestern(bytes)
                        ? strictly(bytes, Charset.forName("windows-1252"))
                        : Optional.empty())
            .filter(decoded -> decoded.indexOf(0) < 0)
            .orElseThrow(
                () ->
                    new InvalidFileException(
                        name, 0, "is not text in a known encoding; save it as UTF-8"));
    return text.replace("\uFEFF", "").replace("\r\n", "\n").replace('\r', '\n');
  }

  /** Without a byte order mark, the zero bytes around a first ASCII character tell the width. */
  private static Charset charsetOf(byte[] bytes) {
    if (bytes.length >= 4 && bytes[0] == 0 && bytes[1] == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (bytes.length >= 4 && bytes[2] == 0 && bytes[3] == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (bytes.length >= 2
        && (bytes[0] == 0 || (bytes[0] == (byte) 0xFE && bytes[1] == (byte) 0xFF))) {
      return StandardCharsets.UTF_16BE;
    }
    if (bytes.length >= 2
        && (bytes[1] == 0 || (bytes[0] == (byte) 0xFF && bytes[1] == (byte) 0xFE))) {
      return StandardCharsets.UTF_16LE;
    }
    return UTF_8;
  }

  /**
   * Accents come one or two at a time. Other alphabets come in runs, and damaged UTF-8 in pairs.
   */
  private static boolean looksWestern(byte[] bytes) {
    return !NOT_WESTERN.matcher(new String(bytes, StandardCharsets.ISO_8859_1)).find();
  }

  private static Optional<String> strictly(byte[] bytes, Charset charset) {
    try {
      return Optional.of(charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }
}
