package io.cobrastreams.format.protobuf;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.Edition;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FeatureSet;
import com.google.protobuf.DescriptorProtos.FieldDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.squareup.wire.Syntax;
import com.squareup.wire.schema.Field;
import com.squareup.wire.schema.Location;
import com.squareup.wire.schema.internal.parser.EnumConstantElement;
import com.squareup.wire.schema.internal.parser.EnumElement;
import com.squareup.wire.schema.internal.parser.FieldElement;
import com.squareup.wire.schema.internal.parser.MessageElement;
import com.squareup.wire.schema.internal.parser.OneOfElement;
import com.squareup.wire.schema.internal.parser.OptionElement;
import com.squareup.wire.schema.internal.parser.ProtoFileElement;
import com.squareup.wire.schema.internal.parser.ProtoParser;
import com.squareup.wire.schema.internal.parser.TypeElement;
import io.cobrastreams.feature.Cells;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Does protoc's part: turns the text of a .proto file into its description. Services, extensions
 * and most options are dropped, since they do not change how a message's own fields are read.
 */
final class ProtoSource {
  private static final Pattern SCALAR =
      Pattern.compile("double|float|bool|string|bytes|(?:[us]?int|s?fixed)(?:32|64)");
  private static final Pattern MAP = Pattern.compile("map<\\s*(\\w+)\\s*,\\s*([\\w.]+)\\s*>");

  // The parser knows no editions. Their grammar is proto3's, so it is given that.
  private static final Pattern EDITION =
      Pattern.compile("(?m)^\\h*+edition\\s*+=\\s*+[\"'](\\w++)[\"']");
  // Both "features.field_presence = X" and "features = { field_presence: X }".
  private static final Pattern PRESENCE =
      Pattern.compile("(?s)^features\\b.*?\\bfield_presence\\W++(\\w++)");
  private static final String MAP_ENTRY = "map_entry";

  private final boolean proto3;

  private ProtoSource(boolean proto3) {
    this.proto3 = proto3;
  }

  static FileDescriptorProto parse(String name, String text) {
    Matcher edition = EDITION.matcher(text);
    String year = edition.find() ? edition.group(1) : null;
    ProtoFileElement source =
        ProtoParser.Companion.parse(
            Location.get(name), edition.replaceFirst("syntax = \"proto3\""));
    ProtoSource reader = new ProtoSource(year == null && source.getSyntax() == Syntax.PROTO_3);
    FileDescriptorProto.Builder file =
        FileDescriptorProto.newBuilder()
            .setSyntax(reader.proto3 ? "proto3" : "proto2")
            .setPackage(Objects.requireNonNullElse(source.getPackageName(), ""))
            .addAllDependency(source.getImports())
            .addAllDependency(source.getWeakImports());
    if (year != null) {
      file.setSyntax("editions").setEdition(edition(year));
      presence(source.getOptions()).ifPresent(file.getOptionsBuilder()::setFeatures);
    }
    for (String passedOn : source.getPublicImports()) {
      file.addPublicDependency(file.getDependencyCount()).addDependency(passedOn);
    }
    for (TypeElement type : source.getTypes()) {
      if (type instanceof MessageElement message) {
        file.addMessageType(reader.message(message));
      } else if (type instanceof EnumElement constants) {
        file.addEnumType(enumeration(constants));
      }
    }
    return file.build();
  }

  /**
   * Tells whether a type is a map's entry that the text spells out. Confluent's registry stores the
   * maps of generated classes that way.
   */
  static boolean isSpelledOutEntry(Descriptor type) {
    return type.getOptions().getUninterpretedOptionList().stream()
        .anyMatch(option -> option.getIdentifierValue().equals(MAP_ENTRY));
  }

  private static Edition edition(String year) {
    return switch (year) {
      case "2023" -> Edition.EDITION_2023;
      case "2024" -> Edition.EDITION_2024;
      default ->
          throw new IllegalArgumentException(
              "its edition is " + Cells.quote(year) + ", but only 2023 and 2024 are known.");
    };
  }

  /** Finds the one feature of an edition that changes a cell: whether an absent field is a zero. */
  private static Optional<FeatureSet> presence(List<OptionElement> options) {
    return options.stream()
        .map(OptionElement::toSchema)
        .map(PRESENCE::matcher)
        .filter(Matcher::find)
        .map(found -> FeatureSet.FieldPresence.valueOf(found.group(1)))
        .map(presence -> FeatureSet.newBuilder().setFieldPresence(presence).build())
        .findFirst();
  }

  private DescriptorProto message(MessageElement source) {
    DescriptorProto.Builder message = DescriptorProto.newBuilder().setName(source.getName());
    if (source.getOptions().stream()
        .anyMatch(
            option -> option.getName().equals(MAP_ENTRY) && option.getValue().equals("true"))) {
      // Kept apart from other maps, since models of format 2 read these by position.
      message.getOptionsBuilder().addUninterpretedOptionBuilder().setIdentifierValue(MAP_ENTRY);
    }
    // Before any map's entry type, so that a record's message indexes count the declared ones.
    for (TypeElement type : source.getNestedTypes()) {
      if (type instanceof MessageElement nested) {
        message.addNestedType(message(nested));
      } else if (type instanceof EnumElement constants) {
        message.addEnumType(enumeration(constants));
      }
    }
    for (OneOfElement choice : source.getOneOfs()) {
      int index = message.getOneofDeclCount();
      message.addOneofDeclBuilder().setName(choice.getName());
      choice
          .getFields()
          .forEach(field -> message.addField(field(field, message).setOneofIndex(index)));
    }
    for (FieldElement declared : source.getFields()) {
      FieldDescriptorProto.Builder field = field(declared, message);
      if (proto3 && declared.getLabel() == Field.Label.OPTIONAL) {
        // This is how protoc says that a field's absence is not a zero.
        field.setProto3Optional(true).setOneofIndex(message.getOneofDeclCount());
        message.addOneofDeclBuilder().setName("_optional_" + declared.getName());
      }
      message.addField(field);
    }
    return message.build();
  }

  private FieldDescriptorProto.Builder field(FieldElement source, DescriptorProto.Builder owner) {
    Matcher map = MAP.matcher(source.getType());
    if (map.matches()) {
      DescriptorProto.Builder entry =
          owner.addNestedTypeBuilder().setName(source.getName() + "_Entry");
      entry.addField(field("key", 1, map.group(1))).addField(field("value", 2, map.group(2)));
      entry.getOptionsBuilder().setMapEntry(true);
      return field(source.getName(), source.getTag(), entry.getName())
          .setLabel(FieldDescriptorProto.Label.LABEL_REPEATED);
    }
    FieldDescriptorProto.Builder field = field(source.getName(), source.getTag(), source.getType());
    presence(source.getOptions())
        .ifPresent(features -> field.getOptionsBuilder().setFeatures(features));
    if (source.getLabel() == Field.Label.REPEATED) {
      field.setLabel(FieldDescriptorProto.Label.LABEL_REPEATED);
    } else if (!proto3 && source.getDefaultValue() != null) {
      field.setDefaultValue(source.getDefaultValue());
    }
    return field;
  }

  private static FieldDescriptorProto.Builder field(String name, int number, String type) {
    FieldDescriptorProto.Builder field =
        FieldDescriptorProto.newBuilder()
            .setName(name)
            .setNumber(number)
            .setLabel(FieldDescriptorProto.Label.LABEL_OPTIONAL);
    // Linking finds out whether any other name is a message's or an enum's.
    return SCALAR.matcher(type).matches()
        ? field.setType(FieldDescriptorProto.Type.valueOf("TYPE_" + type.toUpperCase(Locale.ROOT)))
        : field.setTypeName(type);
  }

  private static EnumDescriptorProto enumeration(EnumElement source) {
    EnumDescriptorProto.Builder type = EnumDescriptorProto.newBuilder().setName(source.getName());
    for (EnumConstantElement constant : source.getConstants()) {
      type.addValueBuilder().setName(constant.getName()).setNumber(constant.getTag());
    }
    return type.build();
  }
}
