package io.cardlane.tools.conformance;

import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.util.List;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Verdicts as the JUnit XML that CI servers read. */
public final class JunitReport {
  private JunitReport() {}

  public static void write(String suite, List<Verdict> verdicts, OutputStream out)
      throws IOException {
    try {
      XMLStreamWriter xml = XMLOutputFactory.newFactory().createXMLStreamWriter(out, "UTF-8");
      xml.writeStartDocument("UTF-8", "1.0");
      xml.writeStartElement("testsuite");
      xml.writeAttribute("name", suite);
      xml.writeAttribute("tests", String.valueOf(verdicts.size()));
      xml.writeAttribute(
          "failures", String.valueOf(Verdict.count(verdicts, Verdict.Status.FAILED)));
      xml.writeAttribute("errors", "0");
      xml.writeAttribute(
          "skipped", String.valueOf(Verdict.count(verdicts, Verdict.Status.SKIPPED)));
      for (Verdict verdict : verdicts) {
        write(suite, verdict, xml);
      }
      xml.writeEndDocument();
      xml.flush();
    } catch (XMLStreamException failure) {
      throw new IOException(failure);
    }
  }

  private static void write(String suite, Verdict verdict, XMLStreamWriter xml)
      throws XMLStreamException {
    xml.writeCharacters("\n  ");
    xml.writeStartElement("testcase");
    xml.writeAttribute("classname", suite);
    xml.writeAttribute("name", verdict.name());
    xml.writeAttribute("time", BigDecimal.valueOf(verdict.millis(), 3).toPlainString());
    if (verdict.status() == Verdict.Status.FAILED) {
      xml.writeEmptyElement("failure");
      xml.writeAttribute("message", "expected " + verdict.expected() + "; came " + verdict.came());
    } else if (verdict.status() == Verdict.Status.SKIPPED) {
      xml.writeEmptyElement("skipped");
      xml.writeAttribute("message", verdict.came());
    }
    xml.writeEndElement();
  }
}
