package io.cardlane.review.report;

import com.google.common.html.HtmlEscapers;
import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;
import io.cardlane.review.Escapes;
import io.cardlane.review.LintResult;
import io.cardlane.yaml.TextFile;

/**
 * @param html a whole page that loads nothing and runs no script; it needs inline styles
 */
public record Report(LintResult findings, String html) {
  private static final Template PAGE =
      Mustache.compiler()
          .withEscaper(text -> HtmlEscapers.htmlEscaper().escape(Escapes.line(text)))
          .compile(TextFile.bundled(Report.class, "report.html"));

  public static Report of(Evidence evidence) {
    LintResult findings = evidence.findings();
    return new Report(findings, PAGE.execute(new Page(evidence, findings).values()));
  }
}
