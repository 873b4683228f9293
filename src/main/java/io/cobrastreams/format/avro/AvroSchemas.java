package io.cobrastreams.format.avro;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.format.wire.Texts;
import java.util.List;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;

/** Parses schemas that others wrote. */
public final class AvroSchemas {
  private AvroSchemas() {}

  /** Parses the last of {@code texts}, which may use the types that those before it define. */
  public static Schema parse(List<String> texts) {
    return parse(parser(), texts);
  }

  static Schema parse(Schema.Parser parser, List<String> texts) {
    try {
      texts.subList(0, texts.size() - 1).forEach(parser::parse);
      return parser.parse(texts.get(texts.size() - 1));
    } catch (RuntimeException | StackOverflowError e) {
      // Avro reports a bad schema with exceptions of many kinds, and a long chain of types by
      // running out of stack.
      throw new BadRecordException(
          Reason.UNKNOWN_SCHEMA,
          "The Avro schema cannot be read: " + Texts.oneLine(String.valueOf(e.getMessage())),
          e);
    }
  }

  /** Names and defaults do not change how bytes are read, and other clients are lax about them. */
  static Schema.Parser parser() {
    return new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false);
  }
}
