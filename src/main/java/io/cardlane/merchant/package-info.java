/**
 * Who is calling: declared stores, passthrough stores, onboarding and the homologation suite. Uses
 * payment, egress and the ledger's shelf.
 */
@NullMarked
package io.cardlane.merchant;

import org.jspecify.annotations.NullMarked;
