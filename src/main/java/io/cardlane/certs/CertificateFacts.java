package io.cardlane.certs;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One certificate, as a reviewer wants to see it. For a file that cannot be read, the texts are
 * empty and there is no expiry.
 *
 * @param hosts the DNS names and addresses that it is valid for
 * @param key such as {@code RSA 2048}
 */
public record CertificateFacts(
    String use,
    String file,
    String subject,
    String issuer,
    List<String> hosts,
    @Nullable Instant notAfter,
    String key,
    List<String> errors,
    List<String> warnings) {}
