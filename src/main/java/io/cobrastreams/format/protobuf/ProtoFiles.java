package io.cobrastreams.format.protobuf;

import com.google.protobuf.AnyProto;
import com.google.protobuf.ApiProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.DurationProto;
import com.google.protobuf.EmptyProto;
import com.google.protobuf.FieldMaskProto;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.SourceContextProto;
import com.google.protobuf.StructProto;
import com.google.protobuf.TimestampProto;
import com.google.protobuf.TypeProto;
import com.google.protobuf.WrappersProto;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.format.wire.Texts;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Links .proto files with those that they import. */
final class ProtoFiles {
  private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/]++=*+");

  private final Map<String, String> texts;
  private final Map<String, FileDescriptor> linked = new HashMap<>();
  private final Set<String> begun = new HashSet<>();

  /** Takes the files' texts, by the names under which they are imported. */
  ProtoFiles(Map<String, String> texts) {
    this.texts = texts;
    Stream.of(
            AnyProto.getDescriptor(),
            ApiProto.getDescriptor(),
            DurationProto.getDescriptor(),
            EmptyProto.getDescriptor(),
            FieldMaskProto.getDescriptor(),
            SourceContextProto.getDescriptor(),
            StructProto.getDescriptor(),
            TimestampProto.getDescriptor(),
            TypeProto.getDescriptor(),
            WrappersProto.getDescriptor())
        .forEach(file -> linked.put(file.getName(), file));
  }

  /** Returns a file with its types resolved; a {@link BadRecordException} if it is faulty. */
  FileDescriptor link(String name, String text) {
    FileDescriptor file = linked.get(name);
    if (file != null) {
      return file;
    }
    if (!begun.add(name)) {
      throw faulty(name, "it imports itself.");
    }
    List<String> absent = new ArrayList<>();
    try {
      FileDescriptorProto source = describe(name, text).toBuilder().setName(name).build();
      // An import that we lack is often there for its options alone, so only a type is missed.
      file = FileDescriptor.buildFrom(source, imports(source, absent), true);
      requireTypes(file, absent);
    } catch (BadRecordException e) {
      throw e;
    } catch (DescriptorValidationException
        | InvalidProtocolBufferException
        | RuntimeException
        | StackOverflowError e) {
      throw faulty(name, Texts.oneLine(String.valueOf(e.getMessage())));
    }
    linked.put(name, file);
    return file;
  }

  /** The Python and Go clients register a file's description in base64, in place of its text. */
  private static FileDescriptorProto describe(String name, String text)
      throws InvalidProtocolBufferException {
    return BASE64.matcher(text).matches()
        ? FileDescriptorProto.parseFrom(Base64.getDecoder().decode(text))
        : ProtoSource.parse(name, text);
  }

  private FileDescriptor[] imports(FileDescriptorProto source, List<String> absent) {
    List<FileDescriptor> files = new ArrayList<>();
    for (String name : source.getDependencyList()) {
      if (linked.containsKey(name)) {
        files.add(linked.get(name));
      } else if (texts.containsKey(name)) {
        files.add(link(name, texts.get(name)));
      } else if (CommonProtos.TEXTS.containsKey(name)) {
        files.add(link(name, CommonProtos.TEXTS.get(name)));
      } else {
        absent.add(name);
      }
    }
    return files.toArray(FileDescriptor[]::new);
  }

  /**
   * Linking puts an empty message in the place of an unknown type, which would read as no cells.
   */
  private static void requireTypes(FileDescriptor file, List<String> absent) {
    ProtobufSchema.typesUsedBy(file)
        .filter(type -> type.getFile().getName().endsWith(".placeholder.proto"))
        .findFirst()
        .ifPresent(
            type -> {
              String hint =
                  absent.isEmpty()
                      ? ""
                      : " The import " + Cells.quote(absent.get(0)) + " was not found.";
              throw faulty(file.getName(), Cells.quote(type.getName()) + " is not defined." + hint);
            });
  }

  private static BadRecordException faulty(String name, String why) {
    return new BadRecordException(
        Reason.UNKNOWN_SCHEMA,
        "The Protobuf schema " + Cells.quote(name) + " cannot be read: " + why);
  }
}
