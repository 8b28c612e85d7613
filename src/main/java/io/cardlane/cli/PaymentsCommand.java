package io.cardlane.cli;

import io.cardlane.config.Secrets;
import io.cardlane.ledger.Ledger;
import io.cardlane.ledger.PaymentKey;
import io.cardlane.ledger.UnreadablePayment;
import io.cardlane.model.Alert;
import io.cardlane.payment.PaymentDesk;
import io.cardlane.payment.PaymentView;
import io.cardlane.payment.rules.RefusedException;
import io.cardlane.payment.rules.Resolution;
import io.cardlane.review.Escapes;
import java.io.PrintWriter;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import reactor.core.publisher.Mono;

@Command(
    name = "payments",
    description = "Find payments, read their timelines and resolve what is unknown.",
    subcommands = {
      PaymentsCommand.Listing.class,
      PaymentsCommand.Show.class,
      PaymentsCommand.Resolve.class,
      PaymentsCommand.Return.class
    })
final class PaymentsCommand {
  private static final int LIST_LIMIT = 10_000;

  private PaymentsCommand() {}

  private abstract static class AtDesk extends PrintingCommand implements Callable<Integer> {
    @Mixin private ConfigOption config = new ConfigOption();
    @Mixin JsonOption json = new JsonOption();

    abstract void run(Ledger ledger, PaymentDesk desk, PrintWriter out);

    @Override
    public Integer call() {
      try (Ledger ledger =
          Ledger.attach(config.settings(Secrets.STORE).store(), Clock.systemUTC())) {
        run(ledger, new PaymentDesk(ledger.payments(), ledger.audit(), ledger.clock()), out());
        return Exit.DONE;
      } catch (RefusedException refused) {
        throw CommandFailure.usage(String.valueOf(refused.getMessage()));
      }
    }
  }

  private abstract static class OnOnePayment extends AtDesk {
    @Parameters(paramLabel = "ID", description = "A payment, order, transaction or acquirer id.")
    private String id = "";

    @Option(
        names = "--merchant",
        paramLabel = "NAME",
        description = "Whose payment, if the id fits several merchants'.")
    private @Nullable String merchant;

    List<PaymentView> find(PaymentDesk desk) {
      List<PaymentView> found =
          desk.search(id, 100).blockOptional().orElseThrow().stream()
              .filter(view -> merchant == null || view.key().merchant().equals(merchant))
              .toList();
      if (found.isEmpty()) {
        throw CommandFailure.failed("No payment has the id " + Escapes.line(id));
      }
      return found;
    }

    PaymentKey findOne(PaymentDesk desk) {
      List<PaymentView> views = find(desk);
      if (views.size() > 1) {
        throw CommandFailure.usage(
            "That id fits "
                + views.stream()
                    .map(view -> Escapes.line(view.key().toString()))
                    .collect(Collectors.joining(", "))
                + ". Give the paymentId and --merchant.");
      }
      return views.get(0).key();
    }

    void print(Ledger ledger, Mono<PaymentView> action) {
      PaymentView changed = action.blockOptional().orElseThrow();
      if (json.wanted()) {
        json.print(out(), changed);
      } else {
        new PaymentText(out(), ledger.clock().instant()).show(changed);
      }
    }
  }

  @Command(
      name = "list",
      description = "List what is unknown, unreadable or has an open alert, and for how long.")
  static final class Listing extends AtDesk {
    @Option(
        names = "--all",
        description = "List the newest payments instead, whatever their state.")
    private boolean all;

    @Option(names = "--limit", paramLabel = "N", description = "Default: 50.")
    private int limit = 50;

    @Override
    void run(Ledger ledger, PaymentDesk desk, PrintWriter out) {
      if (limit < 1 || limit > LIST_LIMIT) {
        throw CommandFailure.usage("--limit must be between 1 and " + LIST_LIMIT);
      }
      List<PaymentView> views =
          new ArrayList<>(
              (all ? desk.newest(limit) : desk.needingAttention(limit))
                  .blockOptional()
                  .orElseThrow());
      ledger
          .payments()
          .unreadable(limit)
          .blockOptional()
          .orElseThrow()
          .forEach(payment -> views.add(view(payment)));
      if (json.wanted()) {
        json.print(out, views);
      } else if (views.isEmpty()) {
        out.println(
            all ? "The ledger holds no payment." : "Nothing is unknown, and no alert is open.");
      } else {
        new PaymentText(out, ledger.clock().instant()).list(views);
      }
    }

    /** In the shape of the others, so that a program can read the whole list in one way. */
    private static PaymentView view(UnreadablePayment payment) {
      var concern =
          new PaymentView.Concern(
              Alert.PAYMENT_UNREADABLE.code(), "Set aside: " + payment.reason(), payment.since());
      return new PaymentView(
          payment.key(),
          "",
          null,
          null,
          null,
          null,
          null,
          null,
          null,
          null,
          null,
          "unreadable",
          null,
          null,
          null,
          null,
          payment.since(),
          null,
          List.of(concern),
          List.of(),
          List.of());
    }
  }

  @Command(name = "show", description = "Show a payment's state and timeline.")
  static final class Show extends OnOnePayment {
    @Override
    void run(Ledger ledger, PaymentDesk desk, PrintWriter out) {
      List<PaymentView> views = find(desk);
      if (json.wanted()) {
        json.print(out, views);
      } else {
        views.forEach(new PaymentText(out, ledger.clock().instant())::show);
      }
    }
  }

  @Command(
      name = "resolve",
      description = "Record what the acquirer says became of an unknown call. It is audited.")
  static final class Resolve extends OnOnePayment {
    @Option(
        names = "--as",
        required = true,
        paramLabel = "FINDING",
        description =
            "approved, declined, absent (never received), or handled (closes the payment's alerts).")
    private Resolution.Finding finding = Resolution.Finding.HANDLED;

    @Option(names = "--reason", required = true, paramLabel = "TEXT", description = "How you know.")
    private String reason = "";

    @Option(
        names = "--acquirer-id",
        paramLabel = "ID",
        description = "The acquirer's id for an approved authorisation or refund.")
    private @Nullable String acquirerId;

    @Override
    void run(Ledger ledger, PaymentDesk desk, PrintWriter out) {
      print(
          ledger,
          desk.resolve(
              findOne(desk),
              System.getProperty("user.name"),
              new Resolution(finding, acquirerId, reason)));
    }
  }

  @Command(
      name = "return",
      description = "Have a serving node refund what the shopper is owed. It is audited.")
  static final class Return extends OnOnePayment {
    @Option(
        names = "--amount",
        required = true,
        paramLabel = "AMOUNT",
        description = "What is owed, as the payment's alert says, such as 31.90.")
    private String amount = "";

    @Option(names = "--reason", required = true, paramLabel = "TEXT", description = "Why.")
    private String reason = "";

    @Override
    void run(Ledger ledger, PaymentDesk desk, PrintWriter out) {
      print(
          ledger, desk.returnOwed(findOne(desk), System.getProperty("user.name"), amount, reason));
    }
  }
}
