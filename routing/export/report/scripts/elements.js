// Elements are built node by node and never parsed from text, so a name from the user's file stays text.

const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, typeof value === "number" ? +value.toFixed(1) : value);
  }
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function refill(element, ...children) {
  element.replaceChildren();
  filled(element, {}, children);
}

const badge = (status) => html("span", { class: `badge ${status}` }, `${DATA.marks[status]} ${DATA.words[status]}`);
const runLink = (run, ...children) => html("a", { href: `#${run.id}` }, children);
const capital = (words) => words.charAt(0).toUpperCase() + words.slice(1);
const clipped = (words, most) => (words.length > most ? `${words.slice(0, most - 1)}…` : words);

/** A run's figure, with the mark of its check unless that passes. */
function judged(run, column) {
  const status = run[column.check];
  const passes = status === "pass";
  const mark = html(
    "span",
    { class: "mark", title: passes ? "" : DATA.words[status] },
    passes ? "" : DATA.marks[status],
  );
  const value = status === "not_checked" && run[column.figure] === "–" ? "unknown" : run[column.figure];
  return { style: passes ? "" : `marked ${status}`, content: [value, mark] };
}

const text = (x, y, words, anchor = "start", style = "") =>
  svg("text", { x, y, "text-anchor": anchor, class: style }, words);
const rect = (x, y, width, height, style) => svg("rect", { x, y, width, height, class: style });
const path = (d, style) => svg("path", { d, class: style });
const textWidth = (words) => 6.8 * words.length;

/** Path data through [x, y] points, broken wherever one is unknown. */
function through(points) {
  const pieces = stretches(points, ([x, y]) => known(x + y)).filter(([[x, y]]) => known(x + y));
  return pieces.map((piece) => `M${piece.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join(" ")}`).join("");
}

const line = (points, style) => path(through(points), style);
const ring = (x, y, r) =>
  `M${(x - r).toFixed(1)} ${y.toFixed(1)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

const tagText = (finding) => `${DATA.marks[finding.status]} ${finding.number}`;

/** A finding's mark and number, in a box about this centre. */
function tag(finding, x, y) {
  const width = textWidth(tagText(finding)) + 8;
  const title = svg("title", {}, `${DATA.titles[finding.check]}: ${finding.message}`);
  const box = svg("rect", { x: x - width / 2, y: y - 7.5, width, height: 15, rx: 3 });
  return svg("g", { class: `tag ${finding.status}` }, title, box, text(x, y + 3.8, tagText(finding), "middle"));
}

/** A legend, from pairs of a sample 28 by 14 and its name. */
const key = (entries) =>
  entries.map(([sample, name]) => html("span", {}, svg("svg", { viewBox: "0 0 28 14" }, sample), name));
const stroke = (style) => path("M0 7H28", style);

const CORNERS = [
  [1, -1],
  [1, 1],
  [-1, -1],
  [-1, 1],
];

/** Keeps labels off each other, and inside a box. */
class Room {
  constructor(left, top, right, bottom) {
    Object.assign(this, { left, top, right, bottom, taken: [] });
  }

  /** Takes the first of these centres at which a box of this size is free, and returns it. */
  claim(centres, width, height = 15) {
    const free = ([x, y]) =>
      x - width / 2 >= this.left &&
      x + width / 2 <= this.right &&
      y - height / 2 >= this.top &&
      y + height / 2 <= this.bottom &&
      this.taken.every(
        (box) => Math.abs(box.x - x) >= (box.width + width) / 2 || Math.abs(box.y - y) >= (box.height + height) / 2,
      );
    const centre = centres.find(free);
    if (centre) this.taken.push({ x: centre[0], y: centre[1], width, height });
    return centre;
  }

  /** Keeps labels off a line through [x, y] points, as far as it lies in the box. */
  avoid(points) {
    points.slice(1).forEach(([x1, y1], place) => {
      const [x0, y0] = points[place];
      const count = Math.min(Math.ceil(Math.hypot(x1 - x0, y1 - y0) / 10), 500);
      for (let step = 0; step <= count; step++) {
        const [x, y] = [x0 + ((x1 - x0) * step) / count, y0 + ((y1 - y0) * step) / count];
        if (x > this.left && x < this.right && y > this.top && y < this.bottom)
          this.taken.push({ x, y, width: 2, height: 1 });
      }
    });
  }

  /** Words beside a point, or nothing if there is no room. `sides` are steps across and down, in order of choice. */
  label(x, y, words, style = "", sides = CORNERS) {
    const width = textWidth(words) + 2;
    const centre = this.claim(
      sides.map(([across, down]) => [x + across * (width / 2 + 4), y + down * 11]),
      width,
      13,
    );
    return centre && text(centre[0], centre[1] + 4, words, "middle", `halo ${style}`);
  }
}

/** Where a pointer is, in a chart's own coordinates. */
function pointerIn(chart, event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
}

/** Makes a click lead to the run that `runAt` finds under the pointer. One search serves any number of runs. */
function linkRuns(chart, runAt, onHover = () => {}) {
  chart.addEventListener("pointermove", (event) => {
    const run = runAt(pointerIn(chart, event), event);
    chart.classList.toggle("over", Boolean(run));
    chart.parentNode.title = run ? `${runName(run)}: ${DATA.words[run.status]}` : "";
    onHover(run);
  });
  chart.addEventListener("click", (event) => {
    const run = !event.target.closest("a") && runAt(pointerIn(chart, event), event);
    if (run) goTo(run);
  });
}

/** The item at the least distance, if that is within reach. */
function nearest(items, distance, reach) {
  let best;
  for (const item of items) {
    const gap = distance(item);
    if (gap < reach) [best, reach] = [item, gap];
  }
  return best;
}
