package io.cardlane.acquirer.mapping;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cardlane.acquirer.Body;
import io.cardlane.acquirer.Fields;
import io.cardlane.acquirer.mapping.Replies.Subject;
import io.cardlane.model.Outcome;
import io.cardlane.yaml.YamlNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A look-up's {@code list}, {@code where} and {@code nextPage}: finds our item, page by page. */
final class Search {
  private static final int MAX_PAGES = 20;
  private static final List<Class<?>> WEIGHTIEST_FIRST =
      List.of(
          Outcome.Approved.class,
          Outcome.Pending.class,
          Outcome.Unknown.class,
          Outcome.Declined.class);

  /** What the pages so far have shown. */
  record Progress(int pages, int items, JsonNode lastPage, List<Reading> found) {
    static final Progress NONE = new Progress(0, 0, NullNode.getInstance(), List.of());
  }

  private record Paging(Expression when, Template query, Template fields) {}

  private final Purpose purpose;
  private final Details read;
  private final Expression list;
  private final Expression where;
  private final @Nullable Paging paging;

  Search(YamlNode call, Purpose purpose, Details read, Scope scope) {
    this.purpose = purpose;
    this.read = read;
    list = Expression.of(call.get("list"), scope);
    where = Expression.of(call.get("where"), scope);
    paging =
        call.get("nextPage").isPresent() ? paging(call, scope.with(page(Progress.NONE))) : null;
  }

  /**
   * Empty if the reply holds no list.
   *
   * @param rules reads one item
   */
  Optional<Reading> read(
      Input reply, Subject subject, Progress before, Function<Input, Reading> rules) {
    JsonNode items = list.apply(reply);
    if (!items.isArray()) {
      return Optional.empty();
    }
    if (!items.isEmpty() && items.equals(before.lastPage())) {
      return Optional.of(Reading.unknown(list.place() + ": the next page is the same as the last"));
    }
    List<Reading> found = new ArrayList<>(before.found());
    for (JsonNode item : items) {
      Input input = reply.on(item);
      String id = Fields.id(read.get("id", input));
      if (read.has("id") && id == null) {
        return Optional.of(Reading.unknown("a listed item has no id"));
      }
      boolean named = id != null && subject.id() != null;
      if (named
          ? Objects.equals(id, subject.id())
          : (id == null || !subject.claimedIds().contains(id)) && where.holds(input)) {
        Reading reading = rules.apply(input);
        // A refused operation that we never heard of may be an earlier one of the same amount.
        if (named || purpose == Purpose.FIND_CHARGE || !is(reading, Outcome.Declined.class)) {
          found.add(reading);
        }
      }
    }
    return Optional.of(
        goOn(
            reply,
            subject,
            new Progress(before.pages() + 1, before.items() + items.size(), items, found)));
  }

  private Reading goOn(Input reply, Subject subject, Progress progress) {
    boolean settled =
        progress.found().stream()
            .anyMatch(reading -> subject.id() != null || is(reading, Outcome.Approved.class));
    Input input = reply.with(page(progress));
    if (paging == null || settled || !paging.when().holds(input)) {
      return choose(progress.found(), subject);
    }
    return progress.pages() < MAX_PAGES
        ? new Reading.NextPage(
            progress, paging.query().render(input), paging.fields().render(input))
        : Reading.unknown(list.place() + ": the list goes on past " + MAX_PAGES + " pages");
  }

  private static Reading choose(List<Reading> found, Subject subject) {
    if (found.isEmpty()) {
      return subject.id() == null
          ? new Reading.Ended(new Outcome.Absent())
          : Reading.unknown("what the acquirer accepted is not listed yet");
    }
    List<Reading> toFollow = found.stream().filter(Reading.Next.class::isInstance).toList();
    for (Class<?> kind : WEIGHTIEST_FIRST) {
      Optional<Reading> first = found.stream().filter(reading -> is(reading, kind)).findFirst();
      if (first.isPresent() && (toFollow.isEmpty() || kind != Outcome.Declined.class)) {
        return first.get();
      }
    }
    return toFollow.size() == 1
        ? toFollow.get(0)
        : Reading.unknown("several listed items fit, and only one can be followed");
  }

  private static boolean is(Reading reading, Class<?> kind) {
    return reading instanceof Reading.Ended ended && kind.isInstance(ended.outcome());
  }

  private static Paging paging(YamlNode call, Scope scope) {
    YamlNode node = call.get("nextPage").keys("when", "query", "fields");
    if (!node.get("query").isPresent() && !node.get("fields").isPresent()) {
      node.reject("must say what changes, like 'query: {page: $page.number + 1}'");
    } else if (node.get("fields").isPresent()
        && !call.get("json").isPresent()
        && !call.get("form").isPresent()) {
      node.get("fields").reject("needs a call with a body; write 'query' for values in the URL");
    }
    return new Paging(
        Expression.of(
            node.get("when").required("say when there is another page, like '.has_more'"), scope),
        Template.of(node.get("query"), scope),
        Template.of(node.get("fields"), scope));
  }

  private static ObjectNode page(Progress progress) {
    ObjectNode variable = Body.object();
    variable.putObject("page").put("number", progress.pages()).put("itemsSoFar", progress.items());
    return variable;
  }
}
