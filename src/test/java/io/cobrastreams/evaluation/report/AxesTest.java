package io.cobrastreams.evaluation.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.time.ZoneOffset;
import java.util.List;
import org.jfree.chart.axis.AxisState;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.axis.ValueTick;
import org.jfree.chart.ui.RectangleEdge;
import org.junit.jupiter.api.Test;

class AxesTest {
  private static final Rectangle2D AREA = new Rectangle2D.Double(50, 0, Chart.WIDTH - 62, 300);

  private final Graphics2D graphics =
      new BufferedImage(1, 1, BufferedImage.TYPE_INT_ARGB).createGraphics();

  @Test
  void theTicksOfOneAxisAreWrittenAlike() {
    assertThat(ticks(Axes.linear("y"), 4.1e8, 4.25e8))
        .extracting(ValueTick::getText)
        .contains("420,000,000")
        .noneMatch(text -> text.contains("e"));
    assertThat(ticks(Axes.linear("y"), 4e15, 5e15))
        .extracting(ValueTick::getText)
        .isNotEmpty()
        .allMatch(text -> text.endsWith("e15"));
  }

  @Test
  void noDateRunsOffThePicture() {
    for (int hours = 20; hours < 200; hours++) {
      ValueAxis axis = Axes.time(ZoneOffset.UTC);
      assertThat(ticks(axis, 0, hours * 3.6e6))
          .hasSizeGreaterThan(1)
          .allMatch(
              tick ->
                  axis.valueToJava2D(tick.getValue(), AREA, RectangleEdge.BOTTOM)
                          + graphics
                                  .getFontMetrics(axis.getTickLabelFont())
                                  .stringWidth(tick.getText())
                              / 2.0
                      <= Chart.WIDTH);
    }
  }

  private List<ValueTick> ticks(ValueAxis axis, double low, double high) {
    new Curves(axis, Axes.linear("")).line("", Chart.INK, new double[] {low, high}, new double[2]);
    axis.setRange(low, high);
    List<?> ticks = axis.refreshTicks(graphics, new AxisState(), AREA, RectangleEdge.BOTTOM);
    return ticks.stream().map(ValueTick.class::cast).toList();
  }
}
