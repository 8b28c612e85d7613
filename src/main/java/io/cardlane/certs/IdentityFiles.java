package io.cardlane.certs;

import io.cardlane.model.Secret;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where an identity is kept.
 *
 * @param certificate a PEM chain, or a PKCS#12 store
 * @param key null when the certificate's file holds the key too
 * @param password of an encrypted key or a PKCS#12 store
 */
public record IdentityFiles(Path certificate, @Nullable Path key, @Nullable Secret password) {}
