package io.cobrastreams.evaluation.report;

import java.awt.Color;
import java.awt.geom.Ellipse2D;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.SeriesRenderingOrder;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.DeviationRenderer;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;
import org.jfree.data.xy.YIntervalSeries;
import org.jfree.data.xy.YIntervalSeriesCollection;

/** A figure of lines and dots. A series with an empty name stays out of the legend. */
final class Curves {
  private final XYSeriesCollection data = new XYSeriesCollection();
  private final XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(false, false);
  private final XYPlot plot;

  Curves(ValueAxis horizontal, ValueAxis vertical) {
    plot = new XYPlot(data, horizontal, vertical, renderer);
    plot.setSeriesRenderingOrder(SeriesRenderingOrder.FORWARD);
    plot.setDomainGridlinePaint(Chart.GRID);
    plot.setDomainGridlineStroke(Chart.stroke(1));
    plot.setRangeGridlinePaint(Chart.GRID);
    plot.setRangeGridlineStroke(Chart.stroke(1));
    renderer.setDrawSeriesLineAsPath(true);
    renderer.setDrawOutlines(false);
    renderer.setLegendItemLabelGenerator(
        (unused, series) -> data.getSeries(series).getDescription());
  }

  Curves line(String name, Color color, double[] x, double[] y) {
    int series = add(name, color, x, y);
    renderer.setSeriesLinesVisible(series, true);
    renderer.setSeriesStroke(series, Chart.stroke(2));
    return this;
  }

  Curves dots(String name, Color color, double size, double[] x, double[] y) {
    int series = add(name, color, x, y);
    renderer.setSeriesShapesVisible(series, true);
    renderer.setSeriesShape(series, new Ellipse2D.Double(-size / 2, -size / 2, size, size));
    return this;
  }

  /** Shades the area between two curves, behind the rest. */
  Curves band(Color color, double[] x, double[] lower, double[] upper) {
    YIntervalSeries series = new YIntervalSeries("", false, true);
    for (int i = 0; i < x.length; i++) {
      series.add(x[i], lower[i], lower[i], upper[i]);
    }
    YIntervalSeriesCollection area = new YIntervalSeriesCollection();
    area.addSeries(series);
    DeviationRenderer shade = new DeviationRenderer(false, false);
    shade.setSeriesFillPaint(0, color);
    shade.setAlpha(0.2f);
    shade.setDefaultSeriesVisibleInLegend(false);
    plot.setDataset(1, area);
    plot.setRenderer(1, shade);
    return this;
  }

  byte[] png() {
    return Chart.png(plot, true, Chart.HEIGHT);
  }

  private int add(String name, Color color, double[] x, double[] y) {
    int index = data.getSeriesCount();
    XYSeries series = new XYSeries(index, false);
    series.setDescription(name);
    for (int i = 0; i < x.length; i++) {
      if (fits(x[i], plot.getDomainAxis()) && fits(y[i], plot.getRangeAxis())) {
        series.add(x[i], y[i], false);
      }
    }
    data.addSeries(series);
    renderer.setSeriesPaint(index, color);
    renderer.setSeriesVisibleInLegend(index, !name.isEmpty());
    return index;
  }

  private static boolean fits(double value, ValueAxis axis) {
    return Double.isFinite(value) && (value > 0 || !(axis instanceof LogAxis));
  }
}
