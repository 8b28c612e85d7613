/** The reviewer's report: one HTML page, made from evidence that the caller gathers. */
@NullMarked
package io.cardlane.review.report;

import org.jspecify.annotations.NullMarked;
