package io.cobrastreams.format.file;

import io.cobrastreams.format.text.FileFault;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.xml.stream.XMLStreamException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.FilenameUtils;
import org.apache.commons.lang3.math.NumberUtils;

/** What the cells of an xlsx file refer to: its sheets, shared texts and number formats. */
final class Workbook implements Closeable {
  private static final int HEAP_SHARES = 8;

  /** A visible sheet of cells, and the part that holds them. */
  record Sheet(String name, String part) {}

  private final ZipFile zip;
  private final Map<String, ZipArchiveEntry> parts = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Map<String, Long> sizes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final List<Sheet> sheets = new ArrayList<>();
  private final List<String> texts = new ArrayList<>();
  private final List<CellFormat> formats = new ArrayList<>();
  private boolean countsFrom1904;

  Workbook(Path file) throws IOException, XMLStreamException {
    zip = ZipFile.builder().setPath(file).get();
    try {
      measureParts(Files.size(file));
      readParts();
    } catch (IOException | XMLStreamException | RuntimeException | OutOfMemoryError e) {
      zip.close();
      throw e;
    }
  }

  List<Sheet> sheets() {
    return sheets;
  }

  String sharedText(int index) {
    return texts.get(index);
  }

  CellFormat format(int style) {
    return style < formats.size() ? formats.get(style) : CellFormat.NUMBER;
  }

  /** Returns the day from which a date of so many days is counted. */
  LocalDate epoch(double days) {
    // Excel believes in 29 February 1900, its day 60.
    return countsFrom1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, days < 61 ? 31 : 30);
  }

  XmlPart open(String part) throws IOException, XMLStreamException {
    ZipArchiveEntry entry = parts.get(part);
    if (entry == null) {
      throw new NoSuchFileException(part);
    }
    return new XmlPart(zip.getInputStream(entry));
  }

  /** Inflates every part once, since the sizes that an archive states may be false. */
  private void measureParts(long fileSize) throws IOException {
    long total = 0;
    byte[] buffer = new byte[1 << 16];
    for (ZipArchiveEntry part : Collections.list(zip.getEntries())) {
      long before = total;
      try (InputStream in = zip.getInputStream(part)) {
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
          total += count;
          Inflation.check(total, fileSize);
        }
      }
      parts.put("/" + part.getName(), part);
      sizes.put("/" + part.getName(), total - before);
    }
  }

  private void readParts() throws IOException, XMLStreamException {
    String main = "/xl/workbook.xml";
    try (XmlPart types = open("/[Content_Types].xml")) {
      while (types.find("Override", "Types")) {
        String type = types.attribute("ContentType");
        String part = types.attribute("PartName");
        if (type.endsWith(".main+xml")) {
          main = part;
        } else if (type.endsWith("spreadsheetml.styles+xml")
            && parts.containsKey(part)
            && formats.isEmpty()) {
          readFormats(part);
        } else if (type.endsWith(".sharedStrings+xml")
            && parts.containsKey(part)
            && texts.isEmpty()) {
          readTexts(part);
        }
      }
    }
    readSheets(main);
  }

  private void readFormats(String part) throws IOException, XMLStreamException {
    Map<String, CellFormat> custom = new HashMap<>();
    try (XmlPart styles = open(part)) {
      String name = styles.nextIn("styleSheet");
      for (; name != null && !name.equals("cellXfs"); name = styles.nextIn("styleSheet")) {
        if (name.equals("numFmt")) {
          custom.put(
              styles.attribute("numFmtId"), CellFormat.ofCode(styles.attribute("formatCode")));
        }
      }
      while (styles.find("xf", "cellXfs")) {
        String id = styles.attribute("numFmtId");
        formats.add(custom.getOrDefault(id, CellFormat.builtIn(NumberUtils.toInt(id))));
      }
    }
  }

  private void readTexts(String part) throws IOException, XMLStreamException {
    if (sizes.getOrDefault(part, 0L) > Runtime.getRuntime().maxMemory() / HEAP_SHARES) {
      throw new FileFault(
          "The workbook's texts are over the limit of an eighth of the heap. Save the table as"
              + " CSV, or raise -Xmx in COBRA_JAVA_OPTS.");
    }
    try (XmlPart table = open(part)) {
      while (table.find("si", "sst")) {
        texts.add(table.richText());
      }
    }
  }

  private void readSheets(String main) throws IOException, XMLStreamException {
    Map<String, String> worksheets = worksheetsOf(main);
    try (XmlPart book = open(main)) {
      for (String name = book.nextIn("sheets"); name != null; name = book.nextIn("sheets")) {
        String part = worksheets.get(book.attribute("id"));
        if (name.equals("workbookPr")) {
          countsFrom1904 = book.attribute("date1904").matches("1|true");
        } else if (name.equals("sheet")
            && part != null
            && book.attribute("state").matches("|visible")) {
          sheets.add(new Sheet(book.attribute("name"), part));
        }
      }
    }
  }

  /** Returns the parts of the sheets that are no charts, by their ids. */
  private Map<String, String> worksheetsOf(String main) throws IOException, XMLStreamException {
    String folder = FilenameUtils.getFullPath(main);
    Map<String, String> worksheets = new HashMap<>();
    try (XmlPart links = open(folder + "_rels/" + FilenameUtils.getName(main) + ".rels")) {
      while (links.find("Relationship", "Relationships")) {
        if (links.attribute("Type").endsWith("/worksheet")) {
          String target = links.attribute("Target");
          worksheets.put(
              links.attribute("Id"),
              FilenameUtils.normalize(target.startsWith("/") ? target : folder + target, true));
        }
      }
    }
    return worksheets;
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }
}
