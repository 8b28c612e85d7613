package io.cardlane.tools.demo.trial;

import io.cardlane.sandbox.wire.WireRequest;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;

/** The messages between the parties since the last step, masked as they are added. */
final class Transcript {
  static final String GATEWAY = "Gateway";
  static final String CONNECTOR = "connector";
  static final String PROXY = "proxy";
  static final String ACQUIRER = "acquirer";

  private final Queue<TrialStep.Message> messages = new ConcurrentLinkedQueue<>();
  private final Masks masks;

  Transcript(Masks masks) {
    this.masks = masks;
  }

  void request(String from, String to, WireRequest request) {
    List<String> headers = List.copyOf(request.headers().keySet());
    messages.add(
        new TrialStep.Message(
            from,
            to,
            request.method() + " " + masks.url(request.target()),
            headers,
            masks.body(request.body())));
  }

  void reply(String from, String to, int status, String body) {
    messages.add(new TrialStep.Message(from, to, "HTTP " + status, List.of(), masks.body(body)));
  }

  void silence(String from, String to, String reason) {
    messages.add(new TrialStep.Message(from, to, "no reply: " + masks.text(reason), List.of(), ""));
  }

  TrialStep step(String name, TrialStep.Verdict verdict, String detail) {
    List<TrialStep.Message> taken =
        Stream.generate(messages::poll).takeWhile(Objects::nonNull).toList();
    return new TrialStep(name, verdict, masks.text(detail), taken);
  }
}
