package io.cobrastreams.format.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;

/**
 * Decodes a text file and drops its byte-order marks. A file may be plain ASCII for longer than we
 * look ahead, so a byte that turns out not to be UTF-8 is read as Windows-1252, with a note.
 */
public final class TextReader extends Reader {
  private static final int BUFFER = 16 * 1024;
  private static final char BYTE_ORDER_MARK = '\ufeff';

  private final InputStream in;
  private final CharsetDecoder decoder;
  private final Notes notes;
  private final ByteBuffer bytes = ByteBuffer.allocate(BUFFER).flip();
  private final CharBuffer chars = CharBuffer.allocate(2 * BUFFER).flip();
  private boolean ended;

  public TextReader(InputStream in, Charset charset, Notes notes) {
    this.in = in;
    this.decoder = charset.newDecoder();
    this.notes = notes;
  }

  @Override
  public int read(char[] target, int offset, int length) throws IOException {
    int count = 0;
    while (count == 0 && length > 0) {
      if (!chars.hasRemaining() && !decodeMore()) {
        return -1;
      }
      while (count < length && chars.hasRemaining()) {
        char next = chars.get();
        if (next != BYTE_ORDER_MARK) {
          target[offset + count++] = next;
        }
      }
    }
    return count;
  }

  private boolean decodeMore() throws IOException {
    if (ended) {
      return false;
    }
    bytes.compact();
    int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
    ended = count < 0;
    bytes.position(bytes.position() + Math.max(count, 0)).flip();
    chars.clear();
    for (CoderResult result = decoder.decode(bytes, chars, ended);
        result.isError();
        result = decoder.decode(bytes, chars, ended)) {
      replace(result.length());
    }
    chars.flip();
    return true;
  }

  private void replace(int length) {
    byte[] stray = new byte[length];
    bytes.get(stray);
    if (decoder.charset().equals(UTF_8)) {
      chars.put(new String(stray, Encodings.WESTERN));
      notes.add(
          "Some bytes are not UTF-8 and were read as windows-1252. If that is wrong, pass --encoding.");
    } else {
      chars.put('\ufffd');
      notes.add("Some bytes are not " + decoder.charset() + " text. Check --encoding.");
    }
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
