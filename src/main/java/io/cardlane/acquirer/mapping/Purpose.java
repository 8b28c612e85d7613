package io.cardlane.acquirer.mapping;

import static io.cardlane.acquirer.mapping.Meaning.ABSENT;
import static io.cardlane.acquirer.mapping.Meaning.APPROVED;
import static io.cardlane.acquirer.mapping.Meaning.BLOCKED;
import static io.cardlane.acquirer.mapping.Meaning.DECLINED;
import static io.cardlane.acquirer.mapping.Meaning.PENDING;
import static io.cardlane.acquirer.mapping.Meaning.TRY_LATER;
import static io.cardlane.acquirer.mapping.Meaning.UNAUTHORIZED;
import static io.cardlane.acquirer.mapping.Meaning.UNKNOWN;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What a call is for, which decides its variables, its keys and what its rules may say. */
enum Purpose {
  AUTHORIZE,
  OPERATE,
  REVERSE,
  FIND_CHARGE,
  FIND_OPERATION,
  TOTALS,
  PROBE;

  /** What the file's own {@code replies}, shared by all calls, may say. */
  static final List<Meaning> ERRORS = List.of(DECLINED, UNKNOWN, TRY_LATER, UNAUTHORIZED, BLOCKED);

  boolean isLookUp() {
    return this == FIND_CHARGE || this == FIND_OPERATION;
  }

  boolean movesMoney() {
    return this == AUTHORIZE || this == OPERATE || this == REVERSE;
  }

  List<String> detailKeys() {
    return this == TOTALS ? TotalsDetails.KEYS : Details.OF_REPLY;
  }

  List<Meaning> meanings() {
    if (this == TOTALS) {
      return List.of(Meaning.FOUND, Meaning.NEXT, UNKNOWN, TRY_LATER, UNAUTHORIZED);
    }
    List<Meaning> own =
        isLookUp()
            ? List.of(APPROVED, PENDING, ABSENT, Meaning.NEXT)
            : List.of(APPROVED, PENDING, Meaning.NEXT);
    return Stream.concat(own.stream(), ERRORS.stream()).toList();
  }

  List<String> keys(boolean first) {
    List<String> keys =
        new ArrayList<>(
            List.of(
                "when", "request", "url", "headers", "json", "form", "read", "replies", "keep",
                "then"));
    if (isLookUp()) {
      keys.addAll(List.of("list", "where", "nextPage"));
    } else if (this == OPERATE && first) {
      keys.add("lookUp");
    }
    return keys;
  }

  ObjectNode shape() {
    return switch (this) {
      case AUTHORIZE -> CallVariables.paymentShape();
      case OPERATE, FIND_OPERATION -> CallVariables.operationShape();
      case REVERSE, FIND_CHARGE, TOTALS -> CallVariables.chargeShape();
      case PROBE -> Body.object();
    };
  }
}
