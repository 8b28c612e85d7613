/**
 * Runs made-up payments through a throwaway connector, so that the JVM has loaded and compiled that
 * code before a shopper waits for it. It is given no ledger, credentials, allowlist or metrics of
 * the deployment, and connects only to ports that it has opened itself on loopback.
 */
@NullMarked
package io.cardlane.serve.warmup;

import org.jspecify.annotations.NullMarked;
