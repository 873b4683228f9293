package io.cobrastreams.format.protobuf;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.WireFormat;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Limits;
import java.io.IOException;

/**
 * Looks over a message's bytes before the library parses them. The library sets aside a field of
 * the wrong type, which would then read as zero, and makes an object of every two bytes if asked.
 */
final class WireCheck {
  private final CodedInputStream in;
  private int known;
  private int unknown;

  private WireCheck(CodedInputStream in) {
    this.in = in;
  }

  static void check(Descriptor type, CodedInputStream in) throws IOException {
    WireCheck check = new WireCheck(in);
    check.message(type, 1);
    if (check.known == 0 && check.unknown > 0) {
      throw otherSchema("has none of the fields of " + Cells.quote(type.getFullName()));
    }
  }

  private void message(Descriptor type, int depth) throws IOException {
    // A level of a Struct takes three messages. The tree is held to the true limit.
    Limits.checkDepth(depth / 3);
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      if (known + unknown > MessageTrees.MAX_VALUES) {
        throw MessageTrees.tooMany();
      }
      FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
      int wireType = WireFormat.getTagWireType(tag);
      if (wireType == WireFormat.WIRETYPE_START_GROUP) {
        throw new BadRecordException(
            Reason.UNREADABLE, "The Protobuf record has a group, which cannot be read.");
      }
      if (field == null) {
        unknown++;
        in.skipField(tag);
        continue;
      }
      known++;
      boolean packed = field.isPackable() && wireType == WireFormat.WIRETYPE_LENGTH_DELIMITED;
      if (!packed && wireType != field.getLiteType().getWireType()) {
        throw otherSchema("has another type in " + Cells.quote(field.getName()));
      }
      if (field.getType() == FieldDescriptor.Type.MESSAGE) {
        int outer = in.pushLimit(in.readRawVarint32());
        message(field.getMessageType(), depth + 1);
        in.popLimit(outer);
      } else if (packed) {
        int bytes = in.readRawVarint32();
        in.skipRawBytes(bytes);
        known += bytes / Long.BYTES;
      } else {
        in.skipField(tag);
      }
    }
  }

  private static BadRecordException otherSchema(String fault) {
    return new BadRecordException(
        Reason.UNREADABLE,
        "The Protobuf record " + fault + ", so it was written with another schema.");
  }
}
