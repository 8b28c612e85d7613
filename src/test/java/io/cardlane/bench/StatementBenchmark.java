package io.cardlane.bench;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Times {@code reconcile --statement}, on a ledger with about as many payments as it has rows. */
final class StatementBenchmark {
  private record Sample(int rows, Path settings, Path statement) {
    String name() {
      return "%,d rows".formatted(rows);
    }
  }

  private static final String SECONDS = "Seconds";

  /** In so many rows, one is a refund that the books lack and one a charge that they lack. */
  private static final int SPACING = 1000;

  private StatementBenchmark() {}

  static void run(Subjects subjects, PaymentCopies copies) throws Exception {
    // Both are made first, so that the runs which are compared follow each other closely.
    List<Sample> samples =
        List.of(prepare(subjects, copies, 100_000), prepare(subjects, copies, 1_000_000));
    Figures figures = new Figures();
    for (String measure : List.of(SECONDS, "Read again, seconds")) {
      for (Sample sample : samples) {
        Benchmark.progress(sample.name() + ": reconciling");
        figures.add(sample.name(), measure, reconcile(sample));
      }
    }
    figures.print("A statement, 256 MB heap");
    figures.printRatio(SECONDS, samples.get(1).name(), samples.get(0).name());
  }

  private static Sample prepare(Subjects subjects, PaymentCopies copies, int rows)
      throws Exception {
    Benchmark.progress("statement: filling a ledger with %,d payments".formatted(rows));
    Path settings = subjects.unserved();
    copies.fill(settings, rows);
    return new Sample(rows, settings, write(settings.resolveSibling("statement.csv"), rows));
  }

  private static Path write(Path file, int rows) throws IOException {
    List<Integer> order = new ArrayList<>(IntStream.range(0, rows).boxed().toList());
    Collections.shuffle(order, new Random(1));
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("id,type,amount,currency\n");
      for (int serial : order) {
        out.write(
            switch (serial % SPACING) {
              case 1 -> PaymentCopies.acquirerId(serial - 1) + ",refund,10.00,BRL\n";
              case 2 -> PaymentCopies.acquirerId(rows + serial) + ",capture,31.90,BRL\n";
              default -> PaymentCopies.acquirerId(serial) + ",capture,31.90,BRL\n";
            });
      }
    }
    return file;
  }

  /** The seconds that the whole process takes. Fails unless it finds just what was planted. */
  private static double reconcile(Sample sample) throws Exception {
    int rows = sample.rows();
    Path output = sample.settings().resolveSibling("reconcile.log");
    ProcessBuilder command =
        new ProcessBuilder(
                "bin/cardlane",
                "reconcile",
                "--statement=" + sample.statement(),
                "--acquirer=bench",
                "--config=" + sample.settings())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile());
    command.environment().put("JAVA_OPTS", "-Xmx256m");
    long start = System.nanoTime();
    command.start().waitFor();
    double seconds = (System.nanoTime() - start) / 1e9;
    int planted = 2 * rows / SPACING;
    String expected =
        "%,d payments checked, 0 not checked, %d differences.".formatted(rows - planted, planted);
    String printed = Files.readString(output);
    if (!printed.replace(",", "").contains(expected.replace(",", ""))
        || printed.split("ledger 31.90, acquirer 21.90", -1).length - 1 != planted / 2) {
      throw new IOException(
          "Expected " + expected + "\n" + printed.substring(Math.max(0, printed.length() - 2000)));
    }
    return seconds;
  }
}
