package io.cardlane.review.report;

import io.cardlane.allowlist.Entry;
import io.cardlane.model.Lane;
import io.cardlane.review.Coverage;
import io.cardlane.review.Escapes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Lays out the data flows in two bands: the card's path above, and the connector's calls below. */
final class FlowPicture {
  private static final int WIDTH = 960;
  private static final int TOP = 36;
  private static final int BOX_HEIGHT = 52;
  private static final int ROW = BOX_HEIGHT + 10;
  private static final int VTEX_WIDTH = 196;
  private static final int GATEWAY_X = 152;
  private static final int PROXY_X = 392;
  private static final int VTEX_END = PROXY_X + VTEX_WIDTH;
  private static final int FORK_X = 648;
  private static final int HOSTS_X = 672;
  private static final int MAX_HOSTS = 12;

  record Drawing(
      int width,
      int height,
      int divide,
      int lowerHeight,
      List<Box> boxes,
      List<Arrow> arrows,
      List<Label> labels) {}

  record Box(String kind, int x, int y, int width, int height) {}

  record Arrow(String kind, String path) {}

  record Label(String kind, int x, int y, String text) {}

  private final String connector;
  private final List<Entry> entries;
  private final Coverage coverage;
  private final List<Box> boxes = new ArrayList<>();
  private final List<Arrow> arrows = new ArrayList<>();
  private final List<Label> labels = new ArrayList<>();

  FlowPicture(String connector, List<Entry> entries, Coverage coverage) {
    this.connector = connector;
    this.entries = entries;
    this.coverage = coverage;
  }

  Drawing draw() {
    int divide = Math.max(fan(Lane.SECURE, "card", TOP), TOP + BOX_HEIGHT + 22);
    int lower = divide + 76;
    int height = fan(Lane.DIRECT, "", lower) + 6;
    labels.add(new Label("zone", 14, 22, "CARD DATA"));
    labels.add(new Label("zone", 14, divide + 22, "NO CARD DATA"));

    int middle = TOP + BOX_HEIGHT / 2;
    box("card", 14, TOP, 94, "Shopper", "checkout");
    box("card", GATEWAY_X, TOP, VTEX_WIDTH, "VTEX Gateway", summary(Lane.CALLBACK));
    box("card", PROXY_X, TOP, VTEX_WIDTH, "VTEX Secure Proxy", summary(Lane.PROXY));
    arrows.add(new Arrow("card", "M108 " + middle + "H" + (GATEWAY_X - 6)));
    arrows.add(
        new Arrow("card", "M" + (GATEWAY_X + VTEX_WIDTH) + " " + middle + "H" + (PROXY_X - 6)));
    labels.add(new Label("", VTEX_END + 8, middle - 9, "secure"));
    labels.add(new Label("", VTEX_END + 8, lower + BOX_HEIGHT / 2 - 9, "direct"));

    box(
        "own",
        GATEWAY_X,
        lower,
        VTEX_END - GATEWAY_X,
        connector,
        "this connector, which sees card tokens only");
    int bottom = TOP + BOX_HEIGHT;
    vertical("", GATEWAY_X + 20, bottom, lower - 1, divide, "payment,", "as tokens");
    vertical(
        kind(Lane.CALLBACK), GATEWAY_X + 130, lower, bottom + 2, divide, "callback:", "the result");
    vertical(
        kind(Lane.PROXY),
        PROXY_X + 60,
        lower,
        bottom + 2,
        divide,
        "proxy: the charge,",
        "as tokens");
    return new Drawing(WIDTH, height, divide, height - divide, boxes, arrows, labels);
  }

  /** A box and an arrow for each of the lane's hosts. Returns the height at which they end. */
  private int fan(Lane lane, String kind, int top) {
    List<String> hosts = hosts(lane);
    int rows = Math.max(1, Math.min(hosts.size(), MAX_HOSTS));
    for (int row = 0; row < rows; row++) {
      int y = top + row * ROW;
      int width = WIDTH - HOSTS_X - 14;
      if (hosts.isEmpty()) {
        box("", HOSTS_X, y, width, "No destination", "nothing is allowed");
      } else if (row == rows - 1 && hosts.size() > rows) {
        box(
            kind,
            HOSTS_X,
            y,
            width,
            (hosts.size() - row) + " more hosts",
            "listed under Destinations");
      } else {
        box(kind, HOSTS_X, y, width, users(lane, hosts.get(row)), hosts.get(row));
      }
      String path =
          "M"
              + VTEX_END
              + " "
              + (top + BOX_HEIGHT / 2)
              + "H"
              + FORK_X
              + "V"
              + (y + BOX_HEIGHT / 2)
              + "H"
              + (HOSTS_X - (kind.isEmpty() ? 1 : 6));
      arrows.add(new Arrow(hosts.isEmpty() ? "closed" : kind, path));
    }
    return top + rows * ROW + 4;
  }

  private void vertical(
      String kind, int x, int from, int to, int divide, String first, String second) {
    arrows.add(new Arrow(kind, "M" + x + " " + from + "V" + to));
    labels.add(new Label("", x + 8, divide + 36, first));
    labels.add(new Label("", x + 8, divide + 51, kind.isEmpty() ? second : "not allowed"));
  }

  private void box(String kind, int x, int y, int width, String name, String detail) {
    boxes.add(new Box(kind, x, y, width, BOX_HEIGHT));
    labels.add(new Label("name", x + 12, y + 22, fit(name, (width - 20) / 8)));
    labels.add(new Label("host", x + 12, y + 39, fit(detail, (width - 18) * 3 / 20)));
  }

  /** Cuts the middle, since a host's end says whose it is. */
  private static String fit(String text, int room) {
    int kept = room / 3;
    return text.length() <= room
        ? text
        : text.substring(0, kept) + "…" + text.substring(text.length() - (room - kept - 1));
  }

  private String kind(Lane lane) {
    return hosts(lane).isEmpty() ? "closed" : "";
  }

  private String summary(Lane lane) {
    List<String> hosts = hosts(lane);
    return hosts.size() == 1
        ? hosts.get(0)
        : Escapes.count(hosts.size(), "host", "hosts") + " allowed";
  }

  private List<String> hosts(Lane lane) {
    return entries.stream()
        .filter(entry -> entry.lane() == lane)
        .map(entry -> entry.url().authority())
        .distinct()
        .toList();
  }

  private String users(Lane lane, String host) {
    String names =
        entries.stream()
            .filter(entry -> entry.lane() == lane && entry.url().authority().equals(host))
            .flatMap(entry -> coverage.touchedBy(entry).stream())
            .map(need -> need.acquirer().name() + (need.acquirer().live() ? " (live)" : " (test)"))
            .distinct()
            .collect(Collectors.joining(", "));
    return names.isEmpty() ? "No configured acquirer" : names;
  }
}
