// Every run's length against its total angle, on the limit curve.

const SYMBOLS = {
  pass: (x, y) => ring(x, y, 3.5),
  warn: (x, y) => `M${x} ${y - 5}l4.5 8h-9z`,
  fail: (x, y) => `M${x - 4} ${y - 4}l8 8m0-8-8 8`,
};

function drawAngles(chart) {
  const box = { left: 62, top: 8, right: WIDTH - 16, bottom: 300 };
  const all = [...RUNS, ...TABLES.curve];
  const widest = extent(all.map((one) => one.angle))[1];
  const x = scale(
    [0, widest * 1.03],
    [box.left + 10, box.right],
    12,
    widest > 100 ? 45 * Math.ceil(widest / 540) : undefined,
  );
  const y = scale(padded([0, ...all.map((one) => one.length)], 0, 0.08, 1), [box.bottom, box.top], 7);
  const place = (one) => [x(one.angle), y(one.length)];
  const end = TABLES.curve.at(-1);
  const room = roomIn(box);
  const groups = [...grouped(RUNS, "run_length")].sort(([one], [other]) => rank(one) - rank(other));
  const named = RUNS.length <= 30 ? RUNS : WORST_FIRST.filter((run) => run.run_length !== "pass").slice(0, 30);
  for (const run of named) room.claim([place(run)], 7, 7);
  refill(
    sized(chart, WIDTH, box.bottom + 36),
    panel(box, x, y, `Length (${DATA.unit})`),
    ticksBelow(box, x, (angle) => `${figure(angle)}°`),
    text((box.left + box.right) / 2, box.bottom + 31, "Total angle", "middle", "soft"),
    line([...TABLES.curve.map(place), place({ ...end, length: 0 })], "limit"),
    groups.map(([status, runs]) =>
      path([...new Set(runs.map((run) => SYMBOLS[status](...place(run).map(Math.round))))].join(""), `point ${status}`),
    ),
    named.map((run) =>
      svg(
        "a",
        { href: `#${run.id}` },
        room.label(...place(run), run.id, "", [
          [1.05, 0],
          [1, -1],
          [1, 1],
          [-1.05, 0],
        ]),
      ),
    ),
  );
  linkRuns(chart, (point) =>
    nearest(WORST_FIRST, (run) => Math.hypot(x(run.angle) - point.x, y(run.length) - point.y), 9),
  );
  const symbols = groups.map(([status]) => [
    path(SYMBOLS[status](20, 7), `point ${status}`),
    DATA.words[status].toLowerCase(),
  ]);
  refill(byId("angle-key"), key([[stroke("limit"), "limit"], ...symbols.reverse()]));
}

drawAngles(byId("angle-chart"));
