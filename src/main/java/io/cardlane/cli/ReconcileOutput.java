package io.cardlane.cli;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cardlane.payment.rules.Difference;
import io.cardlane.reconcile.RunListener;
import io.cardlane.reconcile.RunSummary;
import io.cardlane.review.Escapes;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prints a run's differences as they are found, since a statement can have a million. */
final class ReconcileOutput implements RunListener, AutoCloseable {
  enum Form {
    TEXT,
    JSON,
    CSV
  }

  private static final long PROGRESS_GAP = Duration.ofMillis(200).toNanos();

  /** The byte order mark makes Excel read it as UTF-8. */
  private static final String CSV_HEADER =
      "\uFEFFmerchant,paymentId,acquirerId,kind,ledger,acquirer,currency,message\r\n";

  private final ObjectMapper json = new ObjectMapper();
  private final Form form;
  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean terminal;
  private boolean begun;
  private int progressWidth;
  private long progressAt = System.nanoTime() - PROGRESS_GAP;

  /**
   * @param terminal whether a person watches, and so progress is shown
   */
  ReconcileOutput(Form form, PrintWriter out, PrintWriter err, boolean terminal) {
    this.form = form;
    this.out = out;
    this.err = err;
    this.terminal = terminal;
  }

  @Override
  public void progress(String what, long done, long total) {
    if (terminal && System.nanoTime() - progressAt >= PROGRESS_GAP) {
      String line = number(done) + (total > 0 ? " of " + number(total) : "") + " " + what;
      out.flush();
      clearProgress();
      err.print(line);
      err.flush();
      progressWidth = line.length();
      progressAt = System.nanoTime();
    }
  }

  @Override
  public void found(Difference difference) {
    clearProgress();
    boolean first = !begun;
    begin();
    out.print(
        switch (form) {
          case TEXT -> text(difference);
          case JSON -> (first ? "\n    " : ",\n    ") + json(difference);
          case CSV -> csv(difference);
        });
    if (terminal) {
      out.flush();
    }
  }

  /**
   * @param passedOver a statement's other rows, by type
   */
  void end(RunSummary run, Map<String, Long> passedOver) {
    clearProgress();
    begin();
    if (form == Form.JSON) {
      out.printf(
          Locale.ROOT,
          "%s],\n  \"checked\": %d,\n  \"notChecked\": %d,\n  \"whyNotChecked\": %s,\n  \"passedOver\": %s\n}\n",
          run.differences() > 0 ? "\n  " : "",
          run.checked(),
          run.notChecked(),
          json(run.whyNotChecked()),
          json(
              passedOver.entrySet().stream()
                  .map(type -> new RunSummary.Count(type.getKey(), type.getValue()))
                  .toList()));
      return;
    }
    out.flush();
    PrintWriter to = form == Form.TEXT ? out : err;
    to.printf(
        "%s checked, %s not checked, %s.%n",
        Escapes.count(run.checked(), "payment", "payments"),
        number(run.notChecked()),
        Escapes.count(run.differences(), "difference", "differences"));
    for (RunSummary.Count reason : run.whyNotChecked()) {
      to.println("  " + number(reason.count()) + " not checked: " + Escapes.line(reason.what()));
    }
    passedOver.forEach(
        (type, rows) ->
            to.println(
                "  " + Escapes.count(rows, "row", "rows") + " passed over: " + Escapes.line(type)));
  }

  @Override
  public void close() {
    clearProgress();
  }

  private void begin() {
    if (!begun && form != Form.TEXT) {
      out.print(form == Form.JSON ? "{\n  \"differences\": [" : CSV_HEADER);
    }
    begun = true;
  }

  private void clearProgress() {
    if (progressWidth > 0) {
      err.print("\r" + " ".repeat(progressWidth) + "\r");
      err.flush();
      progressWidth = 0;
    }
  }

  private static String text(Difference difference) {
    String payment =
        difference.paymentId() == null
            ? "No payment"
            : difference.merchant() + "/" + difference.paymentId();
    return "%s (%s): %s%n  ledger %s, acquirer %s %s: %s%n"
            .formatted(
                Escapes.line(payment),
                Escapes.line(requireNonNullElse(difference.acquirerId(), "no acquirer id")),
                difference.kind(),
                difference.ledger().toPlainString(),
                difference.acquirer().toPlainString(),
                difference.currency(),
                Escapes.line(difference.message()))
        + (difference.returnable() == null
            ? ""
            : "  'payments return' can give %s back%n".formatted(difference.returnable()));
  }

  private static String csv(Difference difference) {
    return String.join(
            ",",
            cell(difference.merchant()),
            cell(difference.paymentId()),
            cell(difference.acquirerId()),
            cell(difference.kind()),
            difference.ledger().toPlainString(),
            difference.acquirer().toPlainString(),
            difference.currency(),
            cell(difference.message()))
        + "\r\n";
  }

  private static String cell(@Nullable String text) {
    return text == null ? "" : Escapes.csv(text);
  }

  private String json(Object value) {
    try {
      return json.writeValueAsString(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String number(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }
}
