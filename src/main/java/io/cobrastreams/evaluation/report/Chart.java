package io.cobrastreams.evaluation.report;

import io.cobrastreams.feature.CobraException;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.Axis;
import org.jfree.chart.plot.Plot;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.RectangleInsets;

/** The look that all figures share. Its colors read on a light page and on a dark one. */
final class Chart {
  static {
    // Before any AWT class loads: a DISPLAY that is set but dead would otherwise be dialed.
    System.getProperties().putIfAbsent("java.awt.headless", "true");
  }

  static final int WIDTH = 520;
  static final int HEIGHT = 340;
  static final Color INK = new Color(0x7d8694);
  static final Color GRID = fade(INK, 45);
  static final Color OURS = new Color(0x0f9d8a);
  static final Color PAPER = new Color(0xe8813a);
  static final Color RIVAL = new Color(0x5b7fe0);
  static final Color OTHER = new Color(0x98a1ad);

  private static final int PIXELS_PER_POINT = 2;
  private static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);

  private Chart() {}

  static Color fade(Color color, int alpha) {
    return new Color(color.getRed(), color.getGreen(), color.getBlue(), alpha);
  }

  /** Returns step {@code i} of {@code count} on a scale from amber to violet. */
  static Color shade(int i, int count) {
    return Color.getHSBColor(0.1f + 0.65f * i / Math.max(1, count - 1), 0.7f, 0.8f);
  }

  static BasicStroke stroke(float width) {
    return new BasicStroke(width, BasicStroke.CAP_ROUND, BasicStroke.JOIN_ROUND);
  }

  static <A extends Axis> A styled(A axis) {
    axis.setLabelFont(FONT);
    axis.setLabelPaint(INK);
    axis.setTickLabelFont(FONT);
    axis.setTickLabelPaint(INK);
    axis.setAxisLineVisible(false);
    axis.setTickMarksVisible(false);
    return axis;
  }

  /** Draws a plot as a PNG with a clear background. */
  static byte[] png(Plot plot, boolean legend, int height) {
    plot.setBackgroundPaint(null);
    plot.setOutlineVisible(false);
    JFreeChart chart = new JFreeChart(null, FONT, plot, legend);
    chart.setBackgroundPaint(null);
    chart.setPadding(new RectangleInsets(4, 0, 0, 12));
    if (legend) {
      chart.getLegend().setBackgroundPaint(null);
      chart.getLegend().setItemFont(FONT);
      chart.getLegend().setItemPaint(INK);
      chart.getLegend().setItemLabelPadding(new RectangleInsets(2, 4, 2, 12));
      chart.getLegend().setPosition(RectangleEdge.TOP);
    }
    BufferedImage image =
        chart.createBufferedImage(
            PIXELS_PER_POINT * WIDTH, PIXELS_PER_POINT * height, WIDTH, height, null);
    try {
      return ChartUtils.encodeAsPNG(image);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Fails with the remedy on a system that cannot draw text, as a slim container cannot. */
  static void requireFonts() {
    try {
      new BufferedImage(1, 1, BufferedImage.TYPE_INT_ARGB).createGraphics().getFontMetrics(FONT);
    } catch (RuntimeException | LinkageError | InternalError e) {
      throw new CobraException(
          "This Java cannot draw the report's figures. Install fontconfig and a font, such as"
              + " DejaVu, or leave out --report.",
          e);
    }
  }
}
