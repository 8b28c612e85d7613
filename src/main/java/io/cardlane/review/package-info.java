/**
 * The reviewer's tools: lint, explain, suggest, diff and export. They ask the real matcher and use
 * no network.
 */
@NullMarked
package io.cardlane.review;

import org.jspecify.annotations.NullMarked;
