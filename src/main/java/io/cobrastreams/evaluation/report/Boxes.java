package io.cobrastreams.evaluation.report;

import io.cobrastreams.evaluation.Statistics;
import java.awt.Color;
import java.awt.Paint;
import java.util.ArrayList;
import java.util.List;
import org.jfree.chart.axis.AxisLocation;
import org.jfree.chart.axis.CategoryAxis;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.renderer.category.BoxAndWhiskerRenderer;
import org.jfree.data.statistics.BoxAndWhiskerItem;
import org.jfree.data.statistics.DefaultBoxAndWhiskerCategoryDataset;

/** A figure of box plots, one under another. */
final class Boxes {
  static final String LEGEND =
      "Boxes hold the middle half and the median; whiskers reach the 5th and 95th percentiles.";

  private final DefaultBoxAndWhiskerCategoryDataset data =
      new DefaultBoxAndWhiskerCategoryDataset();
  private final List<Color> colors = new ArrayList<>();
  private final String measure;

  Boxes(String measure) {
    this.measure = measure;
  }

  Boxes add(String name, Color color, double[] sample) {
    double low = Statistics.quantile(sample, 0.05);
    double high = Statistics.quantile(sample, 0.95);
    double median = Statistics.quantile(sample, 0.5);
    double q1 = Statistics.quantile(sample, 0.25);
    double q3 = Statistics.quantile(sample, 0.75);
    data.add(
        new BoxAndWhiskerItem(median, median, q1, q3, low, high, low, high, List.of()), "", name);
    colors.add(color);
    return this;
  }

  /** Draws the boxes no taller than they need. */
  byte[] png() {
    return png(70 + Math.max(20 * colors.size(), 110));
  }

  byte[] png(int height) {
    BoxAndWhiskerRenderer renderer =
        new BoxAndWhiskerRenderer() {
          @Override
          public Paint getItemPaint(int row, int column) {
            return Chart.fade(colors.get(column), 80);
          }

          @Override
          public Paint getItemOutlinePaint(int row, int column) {
            return colors.get(column);
          }
        };
    renderer.setMeanVisible(false);
    renderer.setUseOutlinePaintForWhiskers(true);
    renderer.setWhiskerWidth(0.5);
    renderer.setMaximumBarWidth(0.16);
    renderer.setArtifactPaint(Chart.INK);
    renderer.setDefaultOutlineStroke(Chart.stroke(1.4f));
    CategoryAxis names = Chart.styled(new CategoryAxis());
    names.setCategoryMargin(0.35);
    names.setMaximumCategoryLabelWidthRatio(0.35f);
    CategoryPlot plot = new CategoryPlot(data, names, Axes.linear(measure), renderer);
    plot.setOrientation(PlotOrientation.HORIZONTAL);
    plot.setRangeAxisLocation(AxisLocation.BOTTOM_OR_LEFT);
    plot.setRangeGridlinePaint(Chart.GRID);
    plot.setRangeGridlineStroke(Chart.stroke(1));
    return Chart.png(plot, false, height);
  }
}
