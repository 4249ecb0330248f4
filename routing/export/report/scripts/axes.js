// Scales, ticks and the framed panel that every chart is drawn in.

const WIDTH = 920;

/** The least of 1, 2 and 5 times a power of ten that is at least this. */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least * 0.999);
}

/** Maps low..high to from..to, with at most about `count` ticks. */
function scale([low, high], [from, to], count, step = roundStep((high - low) / count)) {
  const map = (value) => from + ((value - low) / (high - low)) * (to - from);
  const first = Math.ceil(low / step - 1e-9);
  const ticks = Array.from(
    { length: Math.floor(high / step + 1e-9) - first + 1 },
    (_, place) => (first + place) * step,
  );
  return Object.assign(map, { low, high, ticks, step, perUnit: Math.abs(to - from) / (high - low) });
}

/** The range of these values, at least `least` wide, with a share of it added below and above. */
function padded(values, below, above, least) {
  const [low, high] = extent(values);
  const span = Math.max(high - low, least);
  const spare = (span - (high - low)) / 2;
  return [low - (below ? spare + below * span : 0), high + (below ? spare : 2 * spare) + above * span];
}

const upright = (x, y, words) =>
  svg("g", { transform: `translate(${x} ${y}) rotate(-90)` }, text(0, 0, words, "middle", "soft"));

/** A box's frame, grid, title and ticks at its left. With no `y`, the frame and the title alone. */
function panel({ left, top, right, bottom }, x, y, title) {
  return [
    path(x.ticks.map((tick) => `M${x(tick).toFixed(1)} ${top}V${bottom}`).join(""), "grid"),
    y?.ticks.map((tick) => [
      path(`M${left} ${y(tick).toFixed(1)}H${right}`, "grid"),
      y(tick) > top + 3 &&
        text(left - 5, y(tick) + 4, Math.abs(tick) < 1e7 ? figure(tick, 3) : tick.toExponential(0), "end", "soft"),
    ]),
    rect(left, top, right - left, bottom - top, "frame"),
    upright(12, (top + bottom) / 2, title),
  ];
}

const ticksBelow = (box, x, words) =>
  x.ticks.map((tick) => text(x(tick), box.bottom + 14, words(tick), "middle", "soft"));
const stationTicks = (box, x) => ticksBelow(box, x, (at) => station(at, x.step < 1 ? 2 : 0));
const middleOf = ({ left, top, right, bottom }, words) =>
  text((left + right) / 2, (top + bottom) / 2 + 4, words, "middle", "halo soft");
const roomIn = (box) => new Room(box.left, box.top, box.right, box.bottom);

function sized(chart, width, height) {
  return filled(chart, { viewBox: `0 0 ${width} ${height}`, class: "chart" }, []);
}
