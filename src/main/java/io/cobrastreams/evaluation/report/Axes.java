package io.cobrastreams.evaluation.report;

import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;
import org.jfree.chart.axis.AxisState;
import org.jfree.chart.axis.DateAxis;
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
    DateAxis axis = Chart.styled(new DateAxis(null, TimeZone.getTimeZone(zone), Locale.ENGLISH));
    axis.setTickLabelInsets(new RectangleInsets(8, 12, 8, 12));
    axis.setLowerMargin(0.01);
    axis.setUpperMargin(0.03);
    return axis;
  }

  static ValueAxis logarithmic(String label) {
    return Chart.styled(new RoundLogAxis(label));
  }

  private static String spell(double tick) {
    BigDecimal round = new BigDecimal(tick).round(new MathContext(12)).stripTrailingZeros();
    boolean plain = round.scale() <= 5 && round.scale() >= -6;
    return plain ? round.toPlainString() : round.toString().toLowerCase(Locale.ROOT);
  }

  private static final class RoundUnit extends NumberTickUnit {
    private static final long serialVersionUID = 1L;

    RoundUnit(double size) {
      super(size);
    }

    @Override
    public String valueToString(double value) {
      return spell(Math.rint(value / getSize()) * getSize());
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
      List<NumberTick> ticks = new ArrayList<>();
      for (int power = (int) Math.floor(low); power <= high; power += 1 + (int) (high - low) / 7) {
        for (double step : steps) {
          double tick = step * Math.pow(10, power);
          if (getRange().contains(tick)) {
            ticks.add(new NumberTick(tick, spell(tick), anchor, TextAnchor.CENTER, 0));
          }
        }
      }
      return ticks;
    }
  }
}
