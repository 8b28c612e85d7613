package io.cardlane.review.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.html.HtmlEscapers;
import com.google.common.io.Resources;
import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;
import io.cardlane.review.Escapes;
import io.cardlane.review.Findings;
import java.io.IOException;
import java.io.UncheckedIOException;

/**
 * @param html a whole page that loads nothing and runs no script; it needs inline styles
 */
public record Report(Findings findings, String html) {
  private static final Template PAGE = compile();

  public static Report of(Evidence evidence) {
    Findings findings = evidence.findings();
    return new Report(findings, PAGE.execute(new Page(evidence, findings).values()));
  }

  private static Template compile() {
    try {
      return Mustache.compiler()
          .withEscaper(text -> HtmlEscapers.htmlEscaper().escape(Escapes.line(text)))
          .compile(
              Resources.toString(
                  Resources.getResource(Report.class, "/review/report.html"), UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
