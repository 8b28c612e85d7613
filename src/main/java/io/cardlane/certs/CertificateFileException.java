package io.cardlane.certs;

import java.nio.file.Path;

/** A certificate or key file cannot be used. The message names the file and the fix. */
public final class CertificateFileException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public CertificateFileException(Path file, String problem) {
    super(file + ": " + problem);
  }
}
