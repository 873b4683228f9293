package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;

/** Writes the Parquet, xlsx and gzip files of tests. */
public final class BinaryTables {
  private static final String MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
  private static final String LINKS =
      "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  private static final String TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";

  private BinaryTables() {}

  public static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(content);
    }
    return bytes.toByteArray();
  }

  /** Returns a file written by Parquet's own library, with a row for each filler. */
  public static byte[] parquet(
      CompressionCodecName codec, String fields, List<Consumer<Group>> rows) throws IOException {
    MessageType schema = MessageTypeParser.parseMessageType("message m {" + fields + "}");
    Path file = Files.createTempFile("table", ".parquet");
    try {
      try (ParquetWriter<Group> out =
          ExampleParquetWriter.builder(new LocalOutputFile(file))
              .withConf(new PlainParquetConfiguration())
              .withWriteMode(ParquetFileWriter.Mode.OVERWRITE)
              .withType(schema)
              .withCompressionCodec(codec)
              .withRowGroupRowCountLimit(100)
              .build()) {
        for (Consumer<Group> filler : rows) {
          Group row = new SimpleGroup(schema);
          filler.accept(row);
          out.write(row);
        }
      }
      return Files.readAllBytes(file);
    } finally {
      Files.delete(file);
    }
  }

  /**
   * Returns a workbook whose sheet has these row elements. Style 1 is a date, 2 a length; see
   * {@link #styled} for more.
   */
  public static byte[] xlsx(String rows) throws IOException {
    return xlsx(rows, "<si><t>shared, \"text\"</t></si>");
  }

  /** Also takes the items of its shared texts. */
  public static byte[] xlsx(String rows, String shared) throws IOException {
    return zip(xlsxParts(rows, shared));
  }

  /** Returns a workbook whose styles from 1 on have these formats: built-in numbers, or codes. */
  public static byte[] styled(String rows, Object... formats) throws IOException {
    StringBuilder codes = new StringBuilder();
    StringBuilder styles = new StringBuilder("<xf/>");
    for (int style = 0; style < formats.length; style++) {
      Object id = formats[style] instanceof Integer ? formats[style] : 164 + style;
      if (formats[style] instanceof String code) {
        codes.append("<numFmt numFmtId='%s' formatCode='%s'/>".formatted(id, code));
      }
      styles.append("<xf numFmtId='%s'/>".formatted(id));
    }
    Map<String, String> parts = xlsxParts(rows, "");
    parts.put(
        "xl/styles.xml",
        "<styleSheet><numFmts>%s</numFmts><cellXfs>%s</cellXfs></styleSheet>"
            .formatted(codes, styles));
    return zip(parts);
  }

  static Map<String, String> xlsxParts(String rows, String shared) {
    return new HashMap<>(
        Map.of(
            "[Content_Types].xml",
            """
            <Types><Override PartName="/xl/workbook.xml" ContentType="%1$s.sheet.main+xml"/>
            <Override PartName="/xl/styles.xml" ContentType="%1$s.styles+xml"/>
            <Override PartName="/xl/sharedStrings.xml" ContentType="%1$s.sharedStrings+xml"/></Types>"""
                .formatted(TYPE),
            "xl/_rels/workbook.xml.rels",
            "<Relationships><Relationship Id='s' Type='%s/worksheet' Target='sheet.xml'/></Relationships>"
                .formatted(LINKS),
            "xl/workbook.xml",
            "<workbook xmlns='%s' xmlns:r='%s'><sheets><sheet name='Data' sheetId='1' r:id='s'/></sheets></workbook>"
                .formatted(MAIN, LINKS),
            "xl/styles.xml",
            """
            <styleSheet><numFmts><numFmt numFmtId='164' formatCode='[Red]0.0 "yards"'/></numFmts>
            <cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs></styleSheet>""",
            "xl/sharedStrings.xml",
            "<sst>" + shared + "</sst>",
            "xl/sheet.xml",
            "<worksheet><sheetData>" + rows + "</sheetData></worksheet>"));
  }

  static byte[] zip(Map<String, String> parts) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (String name : parts.keySet().stream().sorted().toList()) {
        ZipEntry entry = new ZipEntry(name);
        entry.setTime(0);
        zip.putNextEntry(entry);
        zip.write(parts.get(name).getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }

  /** Returns a sheet's row: numbers, texts, nulls for no cell, or the rest of a cell's element. */
  public static String sheetRow(int number, Object... cells) {
    StringBuilder row = new StringBuilder("<row r='" + number + "'>");
    for (int column = 0; column < cells.length; column++) {
      Object cell = cells[column];
      if (cell != null) {
        String text = cell.toString();
        String rest = text.contains(">") ? text : "t='inlineStr'><is><t>" + text + "</t></is>";
        row.append(
            "<c r='%c%d' %s</c>"
                .formatted(
                    'A' + column, number, cell instanceof Number ? "><v>" + text + "</v>" : rest));
      }
    }
    return row + "</row>";
  }
}
