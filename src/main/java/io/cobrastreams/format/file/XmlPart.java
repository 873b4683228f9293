package io.cobrastreams.format.file;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/**
 * An XML part of a workbook, read forwards. Names count without their namespaces, which are all
 * that tells a Strict workbook from a usual one.
 */
final class XmlPart implements Closeable {
  private final InputStream in;
  private final XMLStreamReader xml;

  XmlPart(InputStream in) throws XMLStreamException {
    this.in = in;
    XMLInputFactory factory = new InputFactoryImpl();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    xml = factory.createXMLStreamReader(in);
  }

  /**
   * Moves to the next element, and returns its name; null at the end of {@code parent}, or of the
   * part.
   */
  @Nullable String nextIn(String parent) throws XMLStreamException {
    while (xml.hasNext()) {
      xml.next();
      if (xml.isStartElement()) {
        return xml.getLocalName();
      }
      if (xml.isEndElement() && xml.getLocalName().equals(parent)) {
        break;
      }
    }
    return null;
  }

  /** Moves to the next element of this name, unless {@code parent} ends first. */
  boolean find(String name, String parent) throws XMLStreamException {
    String next = nextIn(parent);
    while (next != null && !next.equals(name)) {
      next = nextIn(parent);
    }
    return next != null;
  }

  /** Returns an attribute of the current element; empty if it has none of this name. */
  String attribute(String name) {
    for (int place = 0; place < xml.getAttributeCount(); place++) {
      if (xml.getAttributeLocalName(place).equals(name)) {
        return xml.getAttributeValue(place);
      }
    }
    return "";
  }

  String text() throws XMLStreamException {
    return xml.getElementText();
  }

  /** Joins the runs of the current element's text, without the Japanese reading aids. */
  String richText() throws XMLStreamException {
    String element = xml.getLocalName();
    StringBuilder text = new StringBuilder();
    for (String name = nextIn(element); name != null; name = nextIn(element)) {
      if (name.equals("t")) {
        text.append(text());
      } else if (name.equals("rPh")) {
        find("", "rPh");
      }
    }
    return text.toString();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
