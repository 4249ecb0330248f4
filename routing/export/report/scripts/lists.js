// The lists of findings and of runs, a page at a time. The page on the screen is the one that is printed.

class Pager {
  /** `words` gives the text in which an item is searched for, and `show` draws a page of items. */
  constructor(noun, items, words, show) {
    Object.assign(this, { noun, items, words, show, first: 0 });
    const bar = byId(`${noun}-pager`);
    this.controls = Object.fromEntries([...bar.children].map((control) => [control.name, control]));
    const { text, status, size, back, on } = this.controls;
    bar.hidden = items.length <= 10;
    text.oninput = status.onchange = size.onchange = () => this.turnTo(0);
    back.onclick = () => this.turnTo(this.first - this.size);
    on.onclick = () => this.turnTo(this.first + this.size);
    this.turnTo(0);
  }

  get size() {
    return Number(this.controls.size.value);
  }

  turnTo(first) {
    const { text, status, back, on } = this.controls;
    const sought = text.value.trim().toLowerCase();
    const chosen = this.items.filter(
      (item) =>
        (!status.value || item.status === status.value) && (!sought || this.words(item).toLowerCase().includes(sought)),
    );
    const page = chosen.slice(first, first + this.size);
    [this.first, back.disabled, on.disabled] = [first, first === 0, first + page.length >= chosen.length];
    const filters = [status.value && DATA.words[status.value].toLowerCase(), sought && `“${sought}”`]
      .filter(Boolean)
      .join(", ");
    const among = filters
      ? `${figure(chosen.length)} that match (${filters}) among ${figure(this.items.length)}`
      : figure(chosen.length);
    const part = page.length ? `${figure(first + 1)} to ${figure(first + page.length)}` : "none";
    byId(`${this.noun}-showing`).textContent =
      page.length === this.items.length
        ? ""
        : `${capital(this.noun)}, worst first: ${part} of ${among}. Only these are printed; the HTML report holds them all.`;
    this.show(page);
    byId(this.noun).querySelector(".wide").scrollTop = 0;
  }

  turnToItem(item) {
    this.controls.text.value = this.controls.status.value = "";
    this.turnTo(Math.floor(this.items.indexOf(item) / this.size) * this.size);
  }
}

function findingRow(finding) {
  const run = RUNS[finding.run];
  const origin = [finding.source && `Source: ${finding.source}.`, finding.entity && `Entity: ${finding.entity}.`];
  return html(
    "tr",
    {},
    html("td", { class: "number" }, html("b", {}, `${finding.number}`)),
    html("td", {}, badge(finding.status)),
    html("td", {}, DATA.titles[finding.check]),
    html(
      "td",
      { class: "name" },
      run
        ? [runLink(run, run.id), ` ${finding.stations}`, html("small", {}, `${run.from} to ${run.to}`)]
        : "The drawing",
    ),
    html(
      "td",
      { class: "name" },
      html("p", {}, sentence(finding.message)),
      html("p", {}, remedyOf(finding)),
      html("small", {}, origin.filter(Boolean).join(" ")),
    ),
  );
}

function runRow(run) {
  return html(
    "tr",
    {},
    html("td", {}, runLink(run, run.id)),
    [run.from, run.to].map((name) => html("td", { class: "name" }, name)),
    DATA.columns
      .map((column) => judged(run, column))
      .map(({ style, content }) => html("td", { class: `number figure ${style}` }, content)),
    html("td", {}, badge(run.status)),
  );
}

function showRuns(page) {
  // All of them read best in their own order.
  const runs = page.length === RUNS.length ? RUNS : page;
  refill(byId("run-rows"), runs.map(runRow));
  refill(byId("sheets"), runs.map(sheet));
}

function findingWords(finding) {
  const run = RUNS[finding.run];
  return `${finding.number} ${DATA.titles[finding.check]} ${run ? runName(run) : ""} ${finding.message}`;
}

if (TABLES.findings.length) {
  new Pager("findings", TABLES.findings, findingWords, (page) => refill(byId("finding-rows"), page.map(findingRow)));
}
const RUN_PAGER = new Pager("runs", WORST_FIRST, runName, showRuns);

function goTo(run) {
  if (location.hash === `#${run.id}`) followAddress();
  else location.hash = run.id;
}

/** An address that ends in #R12 opens that run's sheet, on whichever page it is. */
function followAddress() {
  const run = RUNS.find((one) => `#${one.id}` === location.hash);
  if (!run) return;
  if (!byId(run.id)) RUN_PAGER.turnToItem(run);
  document.querySelector(".chosen")?.classList.remove("chosen");
  byId(run.id).classList.add("chosen");
  byId(run.id).scrollIntoView();
  byId(run.id).focus({ preventScroll: true });
}

addEventListener("hashchange", followAddress);
// A link to the address that is already open fires no change, though its sheet may have been paged away.
addEventListener(
  "click",
  (event) => event.target.closest("a")?.getAttribute("href") === location.hash && followAddress(),
);
followAddress();
