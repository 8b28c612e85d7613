/**
 * Reads the Gateway's JSON into requests, in every spelling that VTEX sends. Pure; no refusal
 * quotes a value.
 */
@NullMarked
package io.cardlane.protocol.request;

import org.jspecify.annotations.NullMarked;
