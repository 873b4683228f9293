// The page's charts, as SVG.

import { number } from "./text.js";

const HEIGHT = 190;
const BOTTOM = 22;

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

/** Returns round values that enclose a range. */
function ticks(low, high) {
  const rough = (high - low || Math.abs(high) || 3) / 3;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const first = Math.floor(low / step);
  const steps = Math.max(1, Math.ceil(high / step) - first);
  return Array.from({ length: steps + 1 }, (_, i) => (first + i) * step);
}

/**
 * Draws curves of [x, y] points over the ranges x and y, each [low, high]; what lies outside is
 * cut off. A curve's style is "other" for a faint one, "filled" for one with its area, and "dots"
 * for its points alone. A band has points of [x, low, high]. A guide is a dashed level, a divider
 * a dashed upright line, and a dot one marked point.
 */
export function lineChart({ title, width, height = HEIGHT, curves, bands = [], x, y, xLabel, guide, divider, dot }) {
  const levels = ticks(...y);
  const left = 10 + 7 * Math.max(...levels.map((level) => number(level, 5, 1).length));
  const [plotWidth, plotHeight] = [Math.max(width - left, 10), height - BOTTOM];
  const across = (value) => ((value - x[0]) / (x[1] - x[0] || 1)) * plotWidth;
  const down = (value) => 6 + (plotHeight - 6) * (1 - (value - levels[0]) / (levels.at(-1) - levels[0]));
  const rule = (style, value) =>
    svg("line", { class: style, x1: left, x2: width, y1: down(value), y2: down(value) });
  const label = (text, atX, atY, anchor) => svg("text", { x: atX, y: atY, "text-anchor": anchor }, text);

  const plot = svg("svg", { x: left, width: plotWidth, height: plotHeight + 1, class: "plot" });
  const spots = (points) => points.map(([a, b]) => `${across(a).toFixed(1)} ${down(b).toFixed(1)}`);
  for (const { points, style } of bands.filter((band) => band.points.length)) {
    const around = [...points, ...points.map(([a, , high]) => [a, high]).reverse()];
    plot.append(svg("path", { class: `area ${style ?? ""}`, d: `M${spots(around).join("L")}Z` }));
  }
  if (divider !== undefined) {
    plot.append(svg("line", { class: "guide", x1: across(divider), x2: across(divider), y2: plotHeight }));
  }
  for (const { points, style } of curves.filter((curve) => curve.points.length)) {
    // A stroke of no length is drawn as its round cap.
    const path = `M${spots(points).join(style === "dots" ? "h0M" : "L")}h0`;
    if (style === "filled") {
      plot.append(svg("path", { class: "area", d: `${path}V${plotHeight}H${across(points[0][0])}Z` }));
    }
    plot.append(svg("path", { class: `curve ${style ?? ""}`, d: path }));
  }

  const chart = svg("svg", { width, height, role: "img", "aria-label": title });
  for (const level of levels) {
    chart.append(rule("rule", level), label(number(level, 5, 1), left - 8, down(level) + 4, "end"));
  }
  ["start", "middle", "end"].forEach((anchor, i) => {
    const value = x[0] + ((x[1] - x[0]) * i) / 2;
    chart.append(label(xLabel(value, anchor), left + across(value), height - 3, anchor));
  });
  chart.append(plot);
  if (guide) chart.append(rule("guide", guide));
  if (dot) chart.append(svg("circle", { class: "dot", r: 5, cx: left + across(dot[0]), cy: down(dot[1]) }));
  return chart;
}

/** Draws two small histograms over the same bins, bar beside bar. */
export function pairedBars(trained, live) {
  const [width, height] = [132, 22];
  const step = width / trained.length;
  const tallest = Math.max(...trained, ...live);
  const bars = (style, shares, offset) =>
    shares.map((share, bin) => {
      const tall = (height * share) / tallest;
      return svg("rect", { class: style, x: (bin + offset) * step, y: height - tall, width: 0.4 * step, height: tall });
    });
  return svg("svg", { width, height, "aria-hidden": true }, ...bars("trained", trained, 0), ...bars("live", live, 0.4));
}

/** Draws a ratio and its range on a line whose middle is 1. */
export function ratioRange({ title, width, ratio, low, high, ends }) {
  const reach = 1.15 * Math.max(0.1, 1 - low, high - 1);
  const across = (value) => width * (0.5 + (value - 1) / reach / 2);
  return svg("svg", { width, height: 46, role: "img", "aria-label": title },
    svg("line", { class: "rule", x2: width, y1: 14, y2: 14 }),
    svg("line", { class: "guide", x1: across(1), x2: across(1), y2: 28 }),
    svg("path", { class: "curve", d: `M${across(low)} 8v12m0 -6H${across(high)}m0 -6v12` }),
    svg("circle", { class: "dot", r: 6, cx: across(ratio), cy: 14 }),
    ...[[0, "start", ends[0]], [width / 2, "middle", "1×"], [width, "end", ends[1]]]
      .map(([x, anchor, text]) => svg("text", { x, y: 43, "text-anchor": anchor }, text)));
}
