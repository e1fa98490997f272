"use strict";

// The panel of the train that is picked: its speed, what cost it time, its calls and its margins.
const TrainPanel = {
  MOST_LOSSES: 30,
  RESTRICTION: "#e69e66",

  start() {
    this.root = document.getElementById("train");
    if (!this.root) return;
    this.part = (name) => this.root.querySelector(`[data-part="${name}"]`);
    this.part("close").addEventListener("click", () => Store.set("train", -1));
    addEventListener("keydown", ({ key }) => key === "Escape" && Store.train >= 0 && Store.set("train", -1));
    // First, so that the diagrams are drawn at the width that the panel leaves them.
    (Store.listeners.train ??= []).unshift(() => this.draw());
    Store.on("day", () => this.draw());
    Store.on("printing", () => this.draw());
  },

  draw() {
    const { day, train } = Store;
    this.root.hidden = train < 0;
    if (train < 0) return;
    const { id, formation, distance_km, traction_kwh } = day.trains;
    const facts = [Words.of(formation, train), `${Words.number(distance_km[train], 1)} km`, `${Words.number(traction_kwh[train])} kWh`];
    this.part("name").textContent = id[train];
    this.part("way").textContent = [day.way(train), ...facts].join(" · ");
    this.part("outcome").replaceChildren(...this.outcome(day, train));
    const [, change = ""] = Store.shared.changes?.find(([one]) => one === id[train]) ?? [];
    Object.assign(this.part("change"), { textContent: change, hidden: !change });
    this.drawSpeed(day, train);
    this.part("waits").replaceChildren(...this.losses(day, train));
    this.part("calls").replaceChildren(this.calls(day, train));
    this.part("margins").replaceChildren(this.margins(day, train));
  },

  outcome({ trains, calls }, train) {
    const [delay_s, at, reason] = [trains.delay_s[train], trains.stuck_s[train], Words.of(trains.reason, train)];
    if (!Number.isNaN(at)) return [reason, " ", linkTo("replay", { at, train: trains.id[train] }, `Stuck since ${Words.clock(at)}.`)];
    if (Words.of(trains.outcome, train) !== "finished") return [reason];
    if (Number.isNaN(delay_s)) return ["Finished. It has no scheduled arrival."];
    const late_s = (row) => ["arrival_s", "departure_s"].map((event) => calls[event][row] - calls[`planned_${event}`][row] || 0);
    const most_s = Math.max(...rowsOf(calls, train).flatMap(late_s));
    const before = most_s >= delay_s + 1 ? ` On the way it was up to ${Words.duration(most_s)} late.` : "";
    return [delay_s < 0.5 ? "Finished on time." : `Finished ${Words.duration(delay_s)} late.`, before];
  },

  drawSpeed(day, train) {
    const [from_s, to_s] = day.spell(train);
    const root = this.part("speed");
    root.hidden = !(day.trains.distance_km[train] > 0);
    const limits = new Set(rowsOf(day.restrictions, train).map((row) => day.restrictions.speed_kmh[row].toLocaleString("en")));
    const key = () => Plot.key(`speed restriction to ${[...limits].join(", ")} km/h`, this.RESTRICTION);
    this.part("keys").replaceChildren(...(limits.size ? [key()] : []));
    if (root.hidden) return;
    const times_s = day.moments(train, from_s, to_s, 5);
    const states = times_s.map((time_s) => day.state(train, time_s));
    const course = day.course(train);
    const stops = rowsOf(day.calls, train).filter((row) => day.calls.stops[row]);
    const speed = {
      name: "speed",
      x: states.map(({ distance_m }) => distance_m / 1000),
      y: states.map(({ speed_kmh }) => speed_kmh),
      text: times_s.map((time_s) => Words.clock(time_s)),
      line: { color: day.colour(train), width: 1.5 },
      hovertemplate: "%{text} · km %{x:.1f} · %{y:.0f} km/h<extra></extra>",
    };
    const limit = {
      name: "limit",
      x: course.flatMap(({ from_m, to_m }) => [from_m / 1000, to_m / 1000]),
      y: course.flatMap(({ piece }) => Array(2).fill(day.pieces.limit_kmh[piece])),
      line: { color: Plot.RULE, width: 1 },
      fill: "tozeroy",
      fillcolor: "#f2f2f2",
      hoverinfo: "skip",
    };
    const stations = {
      name: "stops",
      mode: "markers",
      x: stops.map((row) => day.calls.distance_m[row] / 1000),
      y: stops.map(() => 0),
      text: stops.map((row) => Plot.text(day.place(Words.of(day.calls.station, row)))),
      marker: { color: Plot.INK, size: 6 },
      cliponaxis: false,
      hovertemplate: "%{text}<extra></extra>",
    };
    const { restrictions } = day;
    const met = rowsOf(restrictions, train);
    const km = (time_s) => day.state(train, time_s).distance_m / 1000;
    const restriction = {
      name: "restriction",
      x: met.flatMap((row) => [km(restrictions.from_s[row]), km(restrictions.to_s[row]), null]),
      y: met.flatMap((row) => [restrictions.speed_kmh[row], restrictions.speed_kmh[row], null]),
      line: { color: this.RESTRICTION, width: 6 },
      hovertemplate: "speed restriction to %{y} km/h<extra></extra>",
    };
    const layout = {
      margin: { l: 44, r: 10, t: 6, b: 36 },
      xaxis: { title: { text: "km from its origin", standoff: 4 } },
      yaxis: { title: { text: "km/h", standoff: 4 }, rangemode: "tozero", fixedrange: true },
      uirevision: day.trains.id[train],
    };
    const data = [limit, restriction, speed, stations].map((trace) => ({ mode: "lines", ...trace }));
    Plot.draw(root, data, layout, { displayModeBar: false });
  },

  table(headings, rows, texts) {
    const cell = (tag) => (content, n) => element(tag, { class: n >= texts && "figure" }, content);
    const line = ({ cells, faulty }) => element("tr", { class: Boolean(faulty) && "faulty" }, cells.map(cell("td")));
    return element("table", {}, element("thead", {}, element("tr", {}, headings.map(cell("th")))), element("tbody", {}, rows.map(line)));
  },

  // Its own losses, and those of other trains to it.
  losses(day, train) {
    const { losses } = day;
    const line = (row, other) => {
      const at = Math.round(losses.from_s[row]);
      const cause = Words.of(losses.cause, row);
      const who = other ? [linkTo("timetable", { train: other, at }, other), `, ${cause}`] : cause;
      const lost = Words.duration(losses.lost_s[row]) || (Number.isNaN(day.trains.stuck_s[train]) ? "no delay" : "");
      return { cells: [who, Words.of(losses.place, row), Words.clock(at, false), lost] };
    };
    const own = rowsOf(losses, train).map((row) => line(row, Words.of(losses.other_train, row)));
    const code = losses.other_train.names.indexOf(day.trains.id[train]);
    const caused = [];
    losses.other_train.codes.forEach((other, row) => {
      if (code >= 0 && other === code) caused.push(line(row, day.trains.id[rowAt(losses.first, row)]));
    });
    const listed = (heading, rows) => {
      const table = (some) => this.table([heading, "Place", "Time", "Lost"], some, 2);
      const rest = rows.slice(this.MOST_LOSSES);
      const more = rest.length ? [element("details", {}, element("summary", {}, `And ${rest.length} more`), table(rest))] : [];
      return [table(rows.slice(0, this.MOST_LOSSES)), ...more];
    };
    const nothing = Words.of(day.trains.outcome, train) === "cancelled" ? "It did not run." : "Nothing held it up.";
    return [
      ...(own.length ? listed("Held up by", own) : [element("p", {}, nothing)]),
      ...(caused.length ? listed("It held up", caused) : []),
    ];
  },

  calls(day, train) {
    const { calls } = day;
    const isTimed = (row) => !Number.isNaN(calls.planned_arrival_s[row]) || !Number.isNaN(calls.planned_departure_s[row]);
    const time = (event, row) => {
      const late_s = calls[event][row] - calls[`planned_${event}`][row];
      const title = `planned ${Words.clock(calls[`planned_${event}`][row])}`;
      return [Words.clock(calls[event][row]), late_s >= 0.5 && element("div", { class: "late", title }, `+${Words.duration(late_s)}`)];
    };
    const line = (row) => {
      const station = Words.of(calls.station, row);
      const at = Math.round(calls.departure_s[row] || calls.arrival_s[row]);
      const name = linkTo("stations", { station, at }, day.place(station));
      const arrival = calls.stops[row] ? time("arrival_s", row) : "passes";
      const isLast = row + 1 === calls.first[train + 1];
      const stays = isLast && !Number.isNaN(day.trains.stuck_s[train]) && Number.isNaN(calls.departure_s[row]);
      const departure = stays ? element("span", { class: "late" }, "never") : time("departure_s", row);
      return { cells: [name, Words.of(calls.track, row), arrival, departure] };
    };
    const rows = rowsOf(calls, train).filter((row) => calls.stops[row] || isTimed(row));
    if (!rows.length) return element("p", {}, "It reached no station.");
    return this.table(["Station", "Track", "Arrives", "Leaves"], rows.map(line), 2);
  },

  margins(day, train) {
    const { margins } = day;
    const isRun = (row) => Words.of(margins.scope, row) === "run";
    const line = (row) => {
      const over_s = margins.scheduled_s[row] - margins.minimum_s[row];
      const name = isRun(row) ? element("b", {}, "Whole run") : `to ${day.place(Words.of(margins.destination, row))}`;
      const needed = isRun(row) ? Words.duration(margins.required_margin_s[row]) : "";
      return { cells: [name, Words.duration(over_s), needed, margins.ok[row] ? "yes" : "no"], faulty: !margins.ok[row] };
    };
    const rows = rowsOf(margins, train).sort((a, b) => isRun(b) - isRun(a));
    if (!rows.length) return element("p", {}, "It has no scheduled arrival, so no margin to judge.");
    return this.table(["Part", "Margin", "Required", "Holds"], rows.map(line), 1);
  },
};

TrainPanel.start();
