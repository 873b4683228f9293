package io.cobrastreams.format.protobuf;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The message types of a schema, and the way from their bytes to JSON trees and back. Immutable.
 */
public final class ProtobufSchema {
  private final List<Descriptor> messages;

  private ProtobufSchema(List<Descriptor> messages) {
    this.messages = messages;
  }

  /** Compiles a .proto file, given the texts of those that it imports, by name. */
  public static ProtobufSchema of(String text, Map<String, String> imports) {
    return new ProtobufSchema(
        new ProtoFiles(imports).link("the record's schema", text).getMessageTypes());
  }

  /**
   * Compiles the files of a folder, for records that do not say which message they are.
   *
   * @param message its name, or null for the only one that is no other's field
   */
  public static ProtobufSchema ofMessage(Map<String, String> files, @Nullable String message) {
    ProtoFiles linker = new ProtoFiles(files);
    List<FileDescriptor> linked =
        new TreeMap<>(files)
            .entrySet().stream().map(file -> linker.link(file.getKey(), file.getValue())).toList();
    List<Descriptor> all =
        linked.stream().flatMap(file -> file.getMessageTypes().stream()).toList();
    Set<Descriptor> parts =
        linked.stream().flatMap(ProtobufSchema::typesUsedBy).collect(Collectors.toSet());
    List<Descriptor> chosen =
        message == null
            ? all.stream().filter(type -> all.size() == 1 || !parts.contains(type)).toList()
            : all.stream()
                .flatMap(ProtobufSchema::withNested)
                .filter(
                    type -> type.getFullName().equals(message) || type.getName().equals(message))
                .toList();
    if (all.isEmpty()) {
      throw new CobraException(
          "Bare Protobuf names no schema, so --schema-dir must hold the .proto file of its message.");
    }
    if (chosen.size() != 1) {
      throw new CobraException(
          "Bare Protobuf does not say which message it is. Set --protobuf-message to one of "
              + all.stream()
                  .limit(20)
                  .map(type -> Cells.quote(type.getFullName()))
                  .collect(Collectors.joining(", "))
              + ".");
    }
    return new ProtobufSchema(chosen);
  }

  /** Reads the schema's first message, from {@code start} on. */
  public MessageTree read(byte[] bytes, int start) {
    return MessageTrees.read(at(messages, 0), bytes, start);
  }

  /**
   * Reads a record in which Confluent's message indexes stand at {@code start}, before the body.
   */
  public MessageTree readIndexed(byte[] bytes, int start) {
    CodedInputStream indexes = CodedInputStream.newInstance(bytes, start, bytes.length - start);
    Descriptor type = follow(indexes);
    return MessageTrees.read(type, bytes, start + indexes.getTotalBytesRead());
  }

  /** Reads a bare body whose message indexes stand in a header, from {@code start} on. */
  public MessageTree readIndexed(byte[] body, byte[] header, int start) {
    return start == header.length
        ? read(body, 0)
        : MessageTrees.read(
            follow(CodedInputStream.newInstance(header, start, header.length - start)), body, 0);
  }

  /**
   * Writes an object as the schema's first message, which must have a field for each of its own.
   */
  public byte[] write(JsonNode object) {
    return TreeMessages.write(at(messages, 0), object).toByteArray();
  }

  /** The indexes are a count and a path of positions; a count of 0 stands for the first message. */
  private Descriptor follow(CodedInputStream indexes) {
    try {
      int raw = indexes.readRawVarint32();
      // Python's client wrote them without zigzag until 1.8, and no true count is negative.
      boolean zigzag = raw % 2 == 0;
      Descriptor type = at(messages, 0);
      for (int step = 0; step < (zigzag ? raw >>> 1 : raw); step++) {
        int index = zigzag ? indexes.readSInt32() : indexes.readRawVarint32();
        type = at(step == 0 ? messages : type.getNestedTypes(), index);
      }
      return type;
    } catch (IOException e) {
      throw new BadRecordException(
          Reason.UNREADABLE, "The Protobuf record is cut off in its message indexes.", e);
    }
  }

  private static Descriptor at(List<Descriptor> types, int index) {
    if (index < 0 || index >= types.size()) {
      throw new BadRecordException(
          Reason.UNREADABLE, "The Protobuf record names a message that its schema does not have.");
    }
    return types.get(index);
  }

  /** Returns the message types that a file's fields have. */
  static Stream<Descriptor> typesUsedBy(FileDescriptor file) {
    return file.getMessageTypes().stream()
        .flatMap(ProtobufSchema::withNested)
        .flatMap(type -> type.getFields().stream())
        .filter(field -> field.getJavaType() == FieldDescriptor.JavaType.MESSAGE)
        .map(FieldDescriptor::getMessageType);
  }

  private static Stream<Descriptor> withNested(Descriptor type) {
    return Stream.concat(
        Stream.of(type), type.getNestedTypes().stream().flatMap(ProtobufSchema::withNested));
  }
}
