// Builds elements and spells numbers. Strings only ever become text nodes, never markup.

export const byId = (id) => document.getElementById(id);

/** Makes an element from "tag.class.class" and its children, of which empty ones are left out. */
export function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  element.append(...children.filter((child) => child || child === 0));
  return element;
}

/** Replaces an element's content if it differs, so that selected text survives a refresh. */
export function fill(id, ...children) {
  const next = el("div", ...children);
  if (next.innerHTML !== byId(id).innerHTML) byId(id).replaceChildren(...next.childNodes);
}

export const empty = (text) => el("p.empty", text);

export const key = (style, text) => el(`span.key.${style}`, text);

export function bar(style, share) {
  const element = el(`div.bar.${style}`);
  element.style.width = `${100 * share || 0}%`;
  return element;
}

/** Keeps the first pairs of [name, value], and sums the rest into one. */
export function firstAndRest(pairs, shown) {
  const rest = pairs.slice(shown);
  if (rest.length < 2) return pairs;
  return [...pairs.slice(0, shown), [`${rest.length} more`, rest.reduce((sum, [, value]) => sum + value, 0)]];
}

/** Makes a table from columns of [heading, class] and rows of cells. */
export function table(columns, rows) {
  const line = (tag, cells) =>
    el("tr", ...cells.map((cell, i) => el(`${tag}.${columns[i][1] ?? ""}`, cell)));
  const head = el("thead", line("th", columns.map(([heading]) => heading)));
  return el("div.scroll", el("table", head, el("tbody", ...rows.map((row) => line("td", row)))));
}

/** Spells a number to some significant digits, or fewer down to `least` where the rest are zeros. */
export function number(value, digits = 3, least = digits) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e12)) return value.toExponential(digits - 1);
  return size >= 10 ** digits
    ? count(value)
    : value.toLocaleString("en", { minimumSignificantDigits: value ? least : 1, maximumSignificantDigits: digits });
}

export const count = (value) => Math.round(value).toLocaleString("en");

export const percent = (share) => (Number.isFinite(share) ? `${+(100 * share).toFixed(1)}%` : "–");

export function span(millis) {
  const seconds = Math.max(0, Math.round(millis / 1000));
  if (seconds < 120) return `${seconds} s`;
  if (seconds < 7200) return `${Math.round(seconds / 60)} min`;
  return seconds < 172800 ? `${Math.round(seconds / 3600)} h` : `${Math.round(seconds / 86400)} days`;
}
