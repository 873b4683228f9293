package io.cobrastreams.evaluation.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.apache.commons.text.StringEscapeUtils.escapeXml10;

import io.cobrastreams.evaluation.ImportanceTable;
import io.cobrastreams.evaluation.Numbers;
import io.cobrastreams.evaluation.Table;
import io.cobrastreams.model.CobraModel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import org.apache.commons.io.IOUtils;

/** An HTML page that needs no other file. Every text that goes in is escaped. */
final class Page {
  private final String title;
  private final StringBuilder body = new StringBuilder();

  /** A headline number, what it is, and whether it is bad news. */
  record Fact(String value, String meaning, boolean bad) {
    Fact(String value, String meaning) {
      this(value, meaning, false);
    }

    /** It is bad ten points below its aim, as on the status page. */
    static Fact ofCoverage(double share, double aim, String meaning) {
      return new Fact(
          Numbers.percent(share),
          meaning + "; the aim is " + Numbers.percent(aim),
          share < aim - 0.1);
    }
  }

  /** A picture, its title, and how to read it. */
  record Figure(String title, String caption, byte[] png) {}

  Page(String command, String title, String lead) {
    this.title = title;
    write("<header><code>%s</code><h1>%s</h1><p>%s</p></header>\n", command, title, lead);
  }

  Page verdict(Verdict verdict) {
    return write("<p class=\"verdict %s\">%s</p>\n", tone(verdict.bad()), verdict.sentence());
  }

  Page facts(List<Fact> facts) {
    body.append("<dl>");
    for (Fact fact : facts) {
      write(
          "<div><dt>%s</dt><dd class=\"%s\">%s</dd></div>",
          fact.meaning, tone(fact.bad), fact.value);
    }
    body.append("</dl>\n");
    return this;
  }

  Page heading(String heading) {
    return write("<h2>%s</h2>\n", heading);
  }

  Page notes(List<String> notes) {
    notes.forEach(note -> write("<p>%s</p>\n", note));
    return this;
  }

  Page table(Table table) {
    return table(table, "list");
  }

  /** Adds a table that keeps its grid on a narrow screen. */
  Page matrix(Table table) {
    return table(table, "matrix");
  }

  private Page table(Table table, String style) {
    write("<div class=\"table %s\"><table><thead><tr>", style);
    table.headings().forEach(heading -> write("<th scope=\"col\">%s</th>", heading));
    body.append("</tr></thead>\n");
    for (List<List<String>> group : table.groups()) {
      body.append("<tbody>");
      for (List<String> cells : group) {
        write("<tr><th scope=\"row\">%s</th>", cells.get(0));
        cells.stream().skip(1).forEach(cell -> write("<td>%s</td>", cell));
        body.append("</tr>\n");
      }
      body.append("</tbody>");
    }
    body.append("</table></div>\n");
    return this;
  }

  Page importance(CobraModel first) {
    return heading("Importance of the columns")
        .notes(List.of("For the first model, " + ImportanceTable.METHOD + "."))
        .table(ImportanceTable.of(first));
  }

  Page figures(List<Figure> figures) {
    body.append("<div class=\"figures\">\n");
    for (Figure figure : figures) {
      write(
          "<figure><h3>%1$s</h3><img alt=\"%1$s\" src=\"data:image/png;base64,%2$s\">"
              + "<figcaption>%3$s</figcaption></figure>\n",
          figure.title, Base64.getEncoder().encodeToString(figure.png), figure.caption);
    }
    body.append("</div>\n");
    return this;
  }

  String html() {
    return """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>%s</title>
        <style>
        %s</style>
        </head>
        <body>
        %s<footer>COBRA: A Combined Regression Strategy, by Biau, Fischer, Guedj and Malley.</footer>
        </body>
        </html>
        """
        .formatted(escapeXml10(title), style(), body);
  }

  private Page write(String markup, String... texts) {
    body.append(markup.formatted(Arrays.stream(texts).map(text -> escapeXml10(text)).toArray()));
    return this;
  }

  private static String tone(boolean bad) {
    return bad ? "bad" : "good";
  }

  private static String style() {
    try {
      return IOUtils.toString(requireNonNull(Page.class.getResource("report.css")), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
