package io.cobrastreams.format.protobuf;

import static java.util.Map.entry;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The .proto files that Confluent's clients take for known, and register no reference to. */
final class CommonProtos {
  private static final Map<String, String> GOOGLE_TYPES =
      Map.ofEntries(
          entry(
              "calendar_period",
              enumeration(
                  "CalendarPeriod",
                  "CALENDAR_PERIOD_UNSPECIFIED DAY WEEK FORTNIGHT MONTH QUARTER HALF YEAR")),
          entry(
              "color",
              "import 'google/protobuf/wrappers.proto'; message Color {float red=1; float green=2; float blue=3; google.protobuf.FloatValue alpha=4;}"),
          entry("date", "message Date {int32 year=1; int32 month=2; int32 day=3;}"),
          entry(
              "datetime",
              """
              import 'google/protobuf/duration.proto';
              message DateTime {int32 year=1; int32 month=2; int32 day=3; int32 hours=4; int32 minutes=5; int32 seconds=6; int32 nanos=7;
                oneof time_offset {google.protobuf.Duration utc_offset=8; TimeZone time_zone=9;}}
              message TimeZone {string id=1; string version=2;}"""),
          entry(
              "dayofweek",
              enumeration(
                  "DayOfWeek",
                  "DAY_OF_WEEK_UNSPECIFIED MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY SATURDAY SUNDAY")),
          entry("decimal", "message Decimal {string value=1;}"),
          entry(
              "expr",
              "message Expr {string expression=1; string title=2; string description=3; string location=4;}"),
          entry("fraction", "message Fraction {int64 numerator=1; int64 denominator=2;}"),
          entry(
              "interval",
              "import 'google/protobuf/timestamp.proto'; message Interval {google.protobuf.Timestamp start_time=1; google.protobuf.Timestamp end_time=2;}"),
          entry("latlng", "message LatLng {double latitude=1; double longitude=2;}"),
          entry("localized_text", "message LocalizedText {string text=1; string language_code=2;}"),
          entry("money", "message Money {string currency_code=1; int64 units=2; int32 nanos=3;}"),
          entry(
              "month",
              enumeration(
                  "Month",
                  "MONTH_UNSPECIFIED JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER")),
          entry(
              "phone_number",
              """
              message PhoneNumber {message ShortCode {string region_code=1; string number=2;}
                oneof kind {string e164_number=1; ShortCode short_code=2;} string extension=3;}"""),
          entry(
              "postal_address",
              """
              message PostalAddress {int32 revision=1; string region_code=2; string language_code=3; string postal_code=4;
                string sorting_code=5; string administrative_area=6; string locality=7; string sublocality=8;
                repeated string address_lines=9; repeated string recipients=10; string organization=11;}"""),
          entry(
              "quaternion", "message Quaternion {double x=1; double y=2; double z=3; double w=4;}"),
          entry(
              "timeofday",
              "message TimeOfDay {int32 hours=1; int32 minutes=2; int32 seconds=3; int32 nanos=4;}"));

  /** Their texts, by the names under which they are imported. */
  static final Map<String, String> TEXTS = texts();

  private CommonProtos() {}

  private static Map<String, String> texts() {
    Map<String, String> texts = new HashMap<>();
    String start = "syntax = 'proto3'; package ";
    GOOGLE_TYPES.forEach(
        (name, types) ->
            texts.put("google/type/" + name + ".proto", start + "google.type; " + types));
    texts.put(
        "confluent/type/decimal.proto",
        start
            + "confluent.type; message Decimal {bytes value=1; uint32 precision=2; int32 scale=3;}");
    return Map.copyOf(texts);
  }

  /** Numbers the constants from 0. */
  private static String enumeration(String name, String constants) {
    String[] names = constants.split(" ", -1);
    return IntStream.range(0, names.length)
        .mapToObj(number -> names[number] + "=" + number + ";")
        .collect(Collectors.joining(" ", "enum " + name + " {", "}"));
  }
}
