package io.cardlane.model;

import org.jspecify.annotations.Nullable;

/** The Secure Proxy URLs of one Create request. They live for that request alone. */
public record SecureProxy(Secret url, @Nullable Secret tokensUrl) {}
