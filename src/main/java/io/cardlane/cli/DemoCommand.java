package io.cardlane.cli;

import io.cardlane.config.LogSettings;
import io.cardlane.serve.logs.Logging;
import io.cardlane.tools.demo.Demo;
import io.cardlane.tools.demo.Tour;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description =
        "Run sample payments through a connector and simulated acquirers. Needs no settings.")
final class DemoCommand extends PrintingCommand implements Callable<Integer> {

  @Option(names = "--once", description = "Exit after the sample payments.")
  private boolean once;

  @Override
  public Integer call() throws InterruptedException {
    PrintWriter out = out();
    // The samples raise alerts on purpose, and the console shows them.
    Logging.apply(new LogSettings(LogSettings.Level.ERROR, LogSettings.Format.TEXT));
    try (Demo demo = Demo.start()) {
      Runtime.getRuntime().addShutdownHook(new Thread(demo::close, "demo-stop"));
      if (!new Tour(demo, command -> run(demo, command), out).run()) {
        return Exit.CHECK_FAILED;
      }
      if (!once) {
        invite(demo, out);
        new CountDownLatch(1).await();
      }
      return Exit.DONE;
    }
  }

  private String run(Demo demo, List<String> command) {
    StringWriter printed = new StringWriter();
    String[] arguments =
        Stream.concat(command.stream(), Stream.of("--config", demo.config().toString()))
            .toArray(String[]::new);
    Main.run(new PrintWriter(printed), err(), arguments);
    return printed.toString();
  }

  private static void invite(Demo demo, PrintWriter out) {
    String cardlane = Invocation.command();
    String config = " --config " + Invocation.quoted(demo.config().toString());
    out.println();
    out.println("Still running; Ctrl-C stops it and removes its files.");
    out.println("   Shop      " + demo.openShop() + "   pay, break the acquirer, watch it recover");
    out.println("   Console   " + demo.consoleUrl() + "   sign in with " + demo.adminToken());
    out.println();
    out.println("In another terminal:");
    for (String command :
        List.of(
            "payments list",
            "reconcile",
            "audit verify",
            "allowlist check",
            "doctor",
            "sandbox pay")) {
      out.println("   " + cardlane + " " + command + config);
    }
  }
}
