/**
 * Who is calling: declared stores, passthrough stores, onboarding and the homologation suite. Uses
 * payment, egress and the ledger's key-value store.
 */
@NullMarked
package io.cardlane.merchant;

import org.jspecify.annotations.NullMarked;
