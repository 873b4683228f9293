package io.cobrastreams.evaluation.report;

import java.awt.FontMetrics;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.math.BigDecimal;
import java.math.MathContext;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.SimpleDateFormat;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;
import org.jfree.chart.axis.AxisState;
import org.jfree.chart.axis.DateAxis;
import org.jfree.chart.axis.DateTick;
import org.jfree.chart.axis.DateTickUnit;
import org.jfree.chart.axis.DateTickUnitType;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTick;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.TickUnits;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.chart.ui.TextAnchor;

/** Axes with few and round ticks, at any scale of label. */
final class Axes {
  private static final double[] ROUND = {1, 2, 5};

  private Axes() {}

  static NumberAxis linear(String label) {
    NumberAxis axis = Chart.styled(new NumberAxis(label));
    axis.setAutoRangeIncludesZero(false);
    axis.setAutoRangeMinimumSize(1e-30);
    TickUnits units = new TickUnits();
    for (int power = -32; power <= 32; power++) {
      for (double round : ROUND) {
        units.add(new RoundUnit(round * Math.pow(10, power)));
      }
    }
    axis.setStandardTickUnits(units);
    axis.setTickLabelInsets(new RectangleInsets(8, 8, 8, 8));
    return axis;
  }

  static ValueAxis fromZero(String label) {
    NumberAxis axis = linear(label);
    axis.setAutoRangeIncludesZero(true);
    return axis;
  }

  /** Takes milliseconds since 1970. */
  static ValueAxis time(ZoneId zone) {
    DateAxis axis = Chart.styled(new UnclippedDateAxis(zone));
    axis.setTickLabelInsets(new RectangleInsets(8, 12, 8, 12));
    // The step is chosen by the width of this unit's labels, and the default's are far too wide.
    axis.setTickUnit(
        new DateTickUnit(DateTickUnitType.DAY, 1, new SimpleDateFormat("d-MMM", Locale.ENGLISH)),
        false,
        false);
    axis.setLowerMargin(0.01);
    axis.setUpperMargin(0.03);
    return axis;
  }

  static ValueAxis logarithmic(String label) {
    return Chart.styled(new RoundLogAxis(label));
  }

  /** Writes a tick in full or with an exponent, as all of its axis are. */
  private static String spell(double tick, boolean inFull) {
    BigDecimal round = new BigDecimal(tick).round(new MathContext(12)).stripTrailingZeros();
    String pattern = inFull || tick == 0 ? "#,##0.############" : "0.###########E0";
    return new DecimalFormat(pattern, DecimalFormatSymbols.getInstance(Locale.ROOT))
        .format(round)
        .toLowerCase(Locale.ROOT);
  }

  private static boolean isShortInFull(double size) {
    return size >= 1e-5 && size < 1e10;
  }

  /** JFreeChart centers a label on its tick even where half of it falls off the picture. */
  private static final class UnclippedDateAxis extends DateAxis {
    private static final long serialVersionUID = 1L;

    UnclippedDateAxis(ZoneId zone) {
      super(null, TimeZone.getTimeZone(zone), Locale.ENGLISH);
    }

    @Override
    public List<DateTick> refreshTicks(
        Graphics2D graphics, AxisState state, Rectangle2D area, RectangleEdge edge) {
      FontMetrics font = graphics.getFontMetrics(getTickLabelFont());
      List<?> ticks = super.refreshTicks(graphics, state, area, edge);
      return ticks.stream()
          .map(DateTick.class::cast)
          .filter(
              tick ->
                  valueToJava2D(tick.getValue(), area, edge)
                          + font.stringWidth(tick.getText()) / 2.0
                      < Chart.WIDTH)
          .toList();
    }
  }

  private static final class RoundUnit extends NumberTickUnit {
    private static final long serialVersionUID = 1L;

    RoundUnit(double size) {
      super(size);
    }

    @Override
    public String valueToString(double value) {
      return spell(Math.rint(value / getSize()) * getSize(), isShortInFull(getSize()));
    }
  }

  /** JFreeChart's own ticks read 10^0.25 when the range is a decade or two. */
  private static final class RoundLogAxis extends LogAxis {
    private static final long serialVersionUID = 1L;

    RoundLogAxis(String label) {
      super(label);
    }

    @Override
    public List<NumberTick> refreshTicks(
        Graphics2D graphics, AxisState state, Rectangle2D area, RectangleEdge edge) {
      double low = Math.log10(getLowerBound());
      double high = Math.log10(getUpperBound());
      double[] steps =
          high - low > 3
              ? new double[] {1}
              : high - low > 0.9 ? ROUND : new double[] {1, 1.2, 1.5, 2, 3, 4, 5, 6, 8};
      TextAnchor anchor =
          RectangleEdge.isTopOrBottom(edge) ? TextAnchor.TOP_CENTER : TextAnchor.CENTER_RIGHT;
      boolean inFull = isShortInFull(getLowerBound()) && isShortInFull(getUpperBound());
      List<NumberTick> ticks = new ArrayList<>();
      for (int power = (int) Math.floor(low); power <= high; power += 1 + (int) (high - low) / 7) {
        for (double step : steps) {
          double tick = step * Math.pow(10, power);
          if (getRange().contains(tick)) {
            ticks.add(new NumberTick(tick, spell(tick, inFull), anchor, TextAnchor.CENTER, 0));
          }
        }
      }
      return ticks;
    }
  }
}
