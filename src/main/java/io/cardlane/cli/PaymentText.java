package io.cardlane.cli;

import static java.util.Objects.requireNonNullElse;

import io.cardlane.model.Ages;
import io.cardlane.payment.PaymentView;
import io.cardlane.payment.state.TimelineEntry;
import io.cardlane.review.Escapes;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Payments as lines for a terminal. */
record PaymentText(PrintWriter out, Instant now) {
  void list(List<PaymentView> views) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("MERCHANT", "PAYMENT", "AMOUNT", "STATUS", "FOR", "CONCERN"));
    for (PaymentView view : views) {
      Optional<PaymentView.Concern> concern = view.concerns().stream().findFirst();
      rows.add(
          List.of(
              view.key().merchant(),
              view.key().paymentId(),
              text(view.amount()),
              view.status(),
              concern.map(first -> age(first.since())).orElse("-"),
              concern.map(PaymentView.Concern::message).orElse("-")));
    }
    table(rows);
  }

  void show(PaymentView view) {
    facts(view);
    out.println();
    timeline(view);
  }

  private void facts(PaymentView view) {
    List<List<String>> facts =
        new ArrayList<>(
            List.of(
                List.of("Payment", view.key().paymentId() + " of " + view.key().merchant()),
                List.of(
                    "Status",
                    view.status()
                        + (view.code() == null
                            ? ""
                            : " (" + view.code() + ": " + text(view.message()) + ")")),
                List.of(
                    "Amount",
                    text(view.amount())
                        + " by "
                        + text(view.method())
                        + "; captured "
                        + text(view.captured())
                        + ", refunded "
                        + text(view.refunded())
                        + ", held "
                        + text(view.held())),
                List.of(
                    "Settled", text(view.settled()) + ", in " + text(view.gatewayMode()) + " mode"),
                List.of(
                    "Order", text(view.orderId()) + ", transaction " + text(view.transactionId())),
                List.of(
                    "Acquirer",
                    text(view.acquirer())
                        + ", its id "
                        + text(view.acquirerId())
                        + ", our reference "
                        + view.reference())));
    view.operations()
        .forEach(
            operation ->
                facts.add(
                    List.of(
                        "Operation",
                        operation.kind().label()
                            + " "
                            + operation.amount()
                            + ": "
                            + operation.status()
                            + ", our reference "
                            + operation.reference())));
    view.concerns()
        .forEach(
            concern ->
                facts.add(
                    List.of(
                        "Concern",
                        concern.message()
                            + " ("
                            + concern.code()
                            + ", for "
                            + age(concern.since())
                            + ")")));
    if (view.nextWorkAt() != null) {
      facts.add(List.of("Next work", view.nextWorkAt().truncatedTo(ChronoUnit.SECONDS).toString()));
    }
    table(facts);
  }

  private void timeline(PaymentView view) {
    List<List<String>> steps = new ArrayList<>();
    for (TimelineEntry entry : view.timeline()) {
      steps.add(
          List.of(
              entry.at().truncatedTo(ChronoUnit.SECONDS).toString(),
              entry.step(),
              entry.outcome(),
              requireNonNullElse(entry.detail(), "")));
      entry
          .hops()
          .forEach(
              hop ->
                  steps.add(
                      List.of(
                          "",
                          "",
                          hop.lane().label(),
                          hop.destination()
                              + ": "
                              + hop.result()
                              + " in "
                              + hop.millis()
                              + " ms")));
    }
    table(steps);
    out.println();
  }

  private void table(List<List<String>> rows) {
    int[] widths = new int[rows.isEmpty() ? 0 : rows.get(0).size()];
    List<List<String>> safe =
        rows.stream().map(row -> row.stream().map(Escapes::line).toList()).toList();
    safe.forEach(
        row -> Arrays.setAll(widths, column -> Math.max(widths[column], row.get(column).length())));
    for (List<String> row : safe) {
      out.println(
          IntStream.range(0, widths.length)
              .mapToObj(
                  column -> row.get(column) + " ".repeat(widths[column] - row.get(column).length()))
              .collect(Collectors.joining("  "))
              .stripTrailing());
    }
  }

  private String age(Instant since) {
    return Ages.of(Duration.between(since, now));
  }

  private static String text(@Nullable Object value) {
    return value == null ? "-" : value.toString();
  }
}
