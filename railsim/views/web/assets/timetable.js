"use strict";

// The graphical timetable of one corridor or line.
Frame.kinds.timetable = class extends Diagram {
  static MOST_AT_FIRST = 70;
  static MOST_STAIRWAYS = 150;
  static MOST_LABELS = 80;
  static AGAINST = "#a8a8a8";
  static CONFLICT = "#a50f15";

  constructor(root) {
    super(root);
    const on = (name, action) => this.control(name).addEventListener("change", action);
    on("corridor", () => {
      this.enter(Number(this.control("corridor").value));
      this.draw();
    });
    on("train", ({ target }) => this.goTo(Number(target.value)));
    for (const name of ["planned", "stairways", "conflicts", "down", "against"]) on(name, () => this.draw());
  }

  load(spec) {
    const same = spec.corridors.findIndex(({ id }) => id === this.corridor?.id);
    const [number, view] = [spec.corridors[this.number]?.id === this.corridor?.id ? this.number : same, this.view];
    Object.assign(this, { spec, day: Store.day, known: [], view: null });
    const options = spec.corridors.map(({ name }, n) => element("option", { value: n }, name));
    const groups = [["Corridors", options.slice(0, spec.stated)], ["Lines", options.slice(spec.stated)]];
    this.control("corridor").replaceChildren(
      ...(spec.stated ? groups.map(([label, some]) => element("optgroup", { label }, some)) : options),
    );
    this.control("against").parentNode.hidden = !Store.against;
    this.control("against").nextElementSibling.textContent = spec.againstName;
    this.root.classList.toggle("bare", !options.length);
    if (!options.length) return;
    const used = spec.corridors.findIndex(({ passages }) => passages.train.length);
    this.enter(number >= 0 ? number : Math.max(used, 0));
    if (number >= 0) this.view = view;
  }

  passagesOn(number) {
    const corridor = this.spec.corridors[number];
    return (this.known[number] ??= Passage.allOf(this.day, corridor, corridor.passages));
  }

  enter(number) {
    Object.assign(this, { number, corridor: this.spec.corridors[number], passages: this.passagesOn(number) });
    this.behind = Passage.allOf(Store.against, this.corridor, this.corridor.against);
    this.control("corridor").value = number;
    const trains = [...new Set(this.passages.map(({ train }) => train))];
    const option = (train) => element("option", { value: train }, this.day.trains.id[train]);
    this.control("train").replaceChildren(element("option", { value: -1 }, "none"), ...trains.map(option));
    const running = this.passages.filter(({ length_km }) => length_km > 0).map(({ spell }) => spell);
    this.day_s = Diagram.busiest([...this.passages, ...this.behind].map(({ spell }) => spell), Infinity);
    const time = running.length ? Diagram.busiest(running, this.constructor.MOST_AT_FIRST) : this.day_s;
    this.view = { time, place: this.whole().place };
  }

  whole() {
    const [first, last] = [this.corridor.km[0], this.corridor.km.at(-1)];
    const spare = Math.max((last - first) / 60, 0.1);
    return { time: this.day_s, place: [first - spare, last + spare] };
  }

  choose({ corridor, train, at, stairways }) {
    if (!this.view) return;
    const number = this.spec.corridors.findIndex(({ id }) => id === corridor);
    if (number >= 0) this.enter(number);
    if (stairways) this.control("stairways").checked = this.control("conflicts").checked = true;
    const at_s = Number(at ?? this.day.trains.stuck_s[this.day.train(train)]);
    if (train !== undefined) this.goTo(this.day.train(train), at_s, { close: stairways, id: train });
    else if (at_s === at_s) this.look([at_s - 3600, at_s + 3600]);
  }

  // Picks a train, and shows it where it is at `at_s`, or else where it runs furthest.
  goTo(train, at_s = NaN, { close = false, id = null } = {}) {
    const [day, table] = train < 0 && Store.against ? [Store.against, "against"] : [this.day, "passages"];
    const wanted = day === this.day ? train : day.train(id);
    const away_s = ({ spell }) => Math.max(spell[0] - at_s, at_s - spell[1], 0) || 0;
    const here = (passage) => passage.corridor === this.corridor && Number.isNaN(at_s) && id === null;
    const [best] = this.spec.corridors
      .flatMap((corridor) =>
        [...corridor[table].train.entries()]
          .filter(([, one]) => one === wanted)
          .map(([row]) => new Passage(day, corridor, corridor[table], row)))
      .sort((a, b) => here(b) - here(a) || away_s(a) - away_s(b) || b.length_km - a.length_km);
    if (best) {
      if (best.corridor !== this.corridor) this.enter(this.spec.corridors.indexOf(best.corridor));
      const reach_s = close ? 900 : 3600;
      const spare_s = Math.max((best.spell[1] - best.spell[0]) / 4, 600);
      const time = at_s === at_s ? [at_s - reach_s, at_s + reach_s] : [best.spell[0] - spare_s, best.spell[1] + spare_s];
      const km = close && best.ran && at_s === at_s ? best.kmAt(at_s) : NaN;
      const around_km = Math.max(best.length_km / 10, 15);
      const way = [Math.min(...best.kms) - around_km, Math.max(...best.kms) + around_km];
      this.look(time, km === km ? [km - 20, km + 20] : way);
    } else if (at_s === at_s) this.look([at_s - 3600, at_s + 3600]);
    Store.set("train", train);
  }

  margin() {
    this.timeDown = this.control("down").checked;
    this.names = this.corridor.stations.map((id) => Words.shorten(this.day.place(id), 22));
    const widest = Math.max(...this.names.map((name) => LabelRoom.width(name))) * 1.1 + 12;
    const { km } = this.corridor;
    const closest_km = Math.min(...km.slice(1).map((one, n) => one - km[n]));
    this.upright = (closest_km / (km.at(-1) - km[0])) * (this.plot.clientWidth - 160) < widest;
    const top = this.upright ? { r: 16, t: widest } : { r: widest / 2, t: 28 };
    return this.timeDown ? { l: 64, b: 8, ...top } : { l: widest + 38, r: 24, t: 24, b: 8 };
  }

  figure() {
    const { MOST_STAIRWAYS, AGAINST, CONFLICT } = this.constructor;
    const [from_s, to_s] = this.view.time;
    const wanted = (name) => this.control(name).checked;
    // Some way beyond the edges, so that a drag uncovers more than blank paper.
    const around = [1.5 * from_s - 0.5 * to_s, 1.5 * to_s - 0.5 * from_s];
    const step_s = (4 * (to_s - from_s)) / (this.timeDown ? this.height : this.width);
    const near = this.passages.filter((passage) => passage.overlaps(around));
    const paths = near.map((passage) => ({ passage, train: passage.train, line: passage.actual(around, step_s) }));
    for (const path of paths) path.pixels = path.line.map((point) => this.pixel(...point));
    const seen = paths.filter(({ passage }) => passage.overlaps(this.view.time));
    const stairways = wanted("stairways") && seen.length <= MOST_STAIRWAYS;
    const behind = wanted("against") ? this.behind.filter((passage) => passage.overlaps(around)) : [];
    const others = behind.map((passage) => passage.actual(around, step_s));
    this.greys = behind.map((passage, n) => ({ passage, pixels: others[n].map((point) => this.pixel(...point)) }));
    const planned = wanted("planned") ? near.map((passage) => passage.planned()) : [];
    const stranded = [...near, ...behind].filter(({ stranded }) => stranded).map((one) => [one.standstill()]);
    const picked = paths.filter(({ train }) => train === Store.train).map(({ line }) => line);
    this.paths = seen;
    this.marks = wanted("conflicts") ? near.flatMap((passage) => passage.conflicts(this.spec.conflicts)) : [];
    const troubled = wanted("conflicts") ? near.flatMap((passage) => this.troubles(passage, step_s)) : [];
    this.control("train").value = this.passages.some(({ train }) => train === Store.train) ? Store.train : -1;
    const width = seen.length > 200 ? 0.8 : 1.5;
    const marker = (symbol, size, color) => ({ mode: "markers", marker: { symbol, size, color, line: { width: 1.6, color } } });
    const data = [
      this.trace(this.corridor.km.map((km) => around.map((time_s) => [time_s, km])), { line: { color: "#d4d4d4", width: 0.8 } }),
      ...(stairways ? this.stairways(near, around[1]) : []),
      this.trace(troubled, { name: "troubled", opacity: 0.3, line: { color: CONFLICT, width: 13 } }),
      this.trace(picked, { name: "picked", line: { color: "rgba(240, 228, 66, 0.75)", width: 9 } }),
      this.trace(others, { name: "against", line: { color: AGAINST, width: 2.4 } }),
      ...this.byColour(planned.length ? near : [], (passage) => [passage.planned()], (color) => ({
        name: "planned", opacity: 0.7, line: { color, width: 1, dash: "3px,3px" },
      })),
      ...this.byColour(paths, ({ line }) => [line], (color) => ({ name: "actual", line: { color, width } })),
      this.trace(stranded, { name: "stranded", ...marker("x-thin", 10, Plot.INK) }),
      this.trace(this.marks.map(({ point }) => [point]), { name: "conflicts", ...marker("circle-open", 14, CONFLICT) }),
    ];
    const keys = [
      ...this.familyKeys(seen.map(({ train }) => train)),
      planned.some((line) => line.length) && Plot.key("planned", Plot.GREY, "dashed"),
      others.length > 0 && Plot.key(`${this.spec.againstName}, with numbers in brackets`, AGAINST),
      this.corridor.singleTrack.length > 0 && Plot.key("single track", "#efe6cf", "box"),
      this.marks.length > 0 && Plot.key("conflict in the plan", CONFLICT, "ring"),
      stairways && element("li", {}, "Stairways are as run; those that cross lie on different tracks."),
      stranded.length > 0 && element("li", {}, "✕ got no further"),
      wanted("stairways") && !stairways && element("li", {}, element("b", {}, "Zoom in to see the stairways.")),
      !seen.length && element("li", {}, element("b", {}, "No train runs here at this time.")),
    ];
    const annotations = this.labels(seen, [...planned, ...others]);
    return { data, annotations, shapes: this.singleTrack(), placeAxis: this.stationTicks(), keys: keys.filter(Boolean) };
  }

  // The parts of a path during which its train is in a conflict.
  troubles(passage, step_s) {
    const { conflicts } = this.spec;
    const spell = (row) => [conflicts.from_s[row], conflicts.to_s[row]];
    return rowsOf(conflicts, passage.train).map((row) => passage.actual(spell(row), step_s));
  }

  stairways(passages, end_s) {
    return this.byColour(passages, (passage) => passage.stairway(end_s), (colour) => ({
      name: "stairways", fill: "toself", fillcolor: `${colour}33`, line: { color: colour, width: 0.4 },
    }));
  }

  singleTrack() {
    const [along, across] = this.timeDown ? ["x", "y"] : ["y", "x"];
    return this.corridor.singleTrack.map(([from_km, to_km]) => ({
      type: "rect", layer: "below", fillcolor: "#f7f2e6", line: { width: 0 },
      [`${along}0`]: from_km, [`${along}1`]: to_km,
      [`${across}ref`]: "paper", [`${across}0`]: 0, [`${across}1`]: 1,
    }));
  }

  stationTicks() {
    const { km, stops } = this.corridor;
    const pixels = km.map((one) => this.pixel(0, one)[this.timeDown ? 0 : 1]);
    const weights = stops.map((count, n) => (n === 0 || n === km.length - 1 ? 1e9 : count));
    const kept = LabelRoom.thinned(pixels, weights, 14);
    const post = (n) => (this.timeDown ? "" : `  <span style="color:${Plot.GREY};font-size:10px">${Words.number(km[n], 1)}</span>`);
    const ticktext = kept.map((n) => Plot.text(this.names[n]) + post(n));
    return { tickvals: kept.map((n) => km[n]), ticktext, tickangle: this.timeDown && this.upright ? -90 : 0, ticks: "outside", ticklen: 3 };
  }

  labels(paths, otherLines) {
    if (paths.length > 4 * this.constructor.MOST_LABELS) return [];
    const room = new LabelRoom(this.width, this.height);
    for (const { pixels } of paths) room.keepOff(pixels);
    for (const { point } of this.marks) room.take(...this.pixel(...point), 12);
    const crowded = new LabelRoom(this.width, this.height);
    crowded.taken = room.taken.slice();
    for (const line of otherLines) crowded.keepOff(line.map((point) => this.pixel(...point)));
    const greys = this.greyLabels(paths);
    const weight = (id) => 2 * (id === this.day.trains.id[Store.train]) + greys.some((grey) => grey.id === id);
    const own = paths.map(({ train, pixels }) => {
      const id = this.day.trains.id[train];
      return { id, text: Words.shorten(id, 18), pixels, colour: this.day.colour(train) };
    });
    const wanted = [...greys, ...own].map((one) => ({ ...one, weight: weight(one.id) })).sort((a, b) => b.weight - a.weight);
    // Grey numbers get no more than half of the room.
    const skipped = new Set(wanted.filter(({ isGrey }) => isGrey).slice(this.constructor.MOST_LABELS / 2));
    const labels = [];
    for (const { text, pixels, colour } of wanted.filter((one) => !skipped.has(one))) {
      const width = LabelRoom.width(text);
      // Not where it stands before it leaves, and rather on a dashed line than nowhere.
      const across = this.timeDown ? 0 : 1;
      const leaves = pixels.findIndex((pixel) => Math.abs(pixel[across] - pixels[0][across]) > 2);
      const way = pixels.slice(Math.max(leaves - 1, 0));
      const place = crowded.beside(way, width) ?? room.beside(way, width);
      if (!place) continue;
      for (const each of [room, crowded]) each.take(place.x, place.y, width, place.angle);
      if (labels.push(this.label(text, place, colour)) >= this.constructor.MOST_LABELS) break;
    }
    return labels;
  }

  // For each grey path, the longest part that the same train's own path does not cover.
  greyLabels(paths) {
    return this.greys.flatMap(({ passage, pixels }) => {
      if (!passage.overlaps(this.view.time)) return [];
      const id = Store.against.trains.id[passage.train];
      const twins = paths.filter(({ train }) => train === this.day.train(id)).map((path) => path.pixels);
      // Paths run one way in time, so only a few points of a twin can be near.
      const along = this.timeDown ? 1 : 0;
      const times = twins.map((twin) => twin.map((pixel) => pixel[along]));
      const near = (k, pixel) => twins[k].slice(rowAt(times[k], pixel[along] - 2), rowAt(times[k], pixel[along] + 2) + 2);
      const parts = [[]];
      pixels.forEach((pixel, n) => {
        const isCovered = twins.some((_, k) => nearestOn(near(k, pixel), ...pixel)[0] < 2);
        if (isCovered) parts.push([]);
        else parts.at(-1).push(...(n && !parts.at(-1).length ? [pixels[n - 1]] : []), pixel);
      });
      const extent = (part) => (part.length ? Math.hypot(...[0, 1].map((k) => part.at(-1)[k] - part[0][k])) : 0);
      const longest = parts.reduce((best, part) => (extent(part) > extent(best) ? part : best));
      const text = `(${Words.shorten(id, 18)})`;
      return longest.length ? [{ id, text, pixels: longest, colour: "#8a8a8a", isGrey: true }] : [];
    });
  }

  pick(x, y) {
    const { day } = this;
    const mark = this.marks.find(({ point }) => nearestOn([this.pixel(...point)], x, y)[0] < 8);
    if (mark) {
      const { other_train, cause, place, time_s, duration_s } = this.spec.conflicts;
      const { row, train } = mark;
      const lines = [
        `Conflict: ${day.trains.id[train]} and ${Words.of(other_train, row)}`,
        `${Words.of(cause, row)} at ${Words.of(place, row)}`,
        `${Words.clock(time_s[row])}, ${Words.duration(duration_s[row])}`,
      ];
      return { train, lines };
    }
    let best = { distance: 7 };
    for (const { train, pixels } of this.paths) {
      const [distance, ...at] = nearestOn(pixels, x, y);
      if (distance < best.distance) best = { distance, train, at };
    }
    if (!best.at) return this.pickGrey(x, y);
    const [time_s, km] = this.point(...best.at);
    const late_s = day.lateness(best.train, time_s);
    const lines = [
      day.trains.id[best.train],
      day.way(best.train),
      `${Words.clock(time_s)} · km ${Words.number(km, 1)} · ${Words.number(day.state(best.train, time_s).speed_kmh)} km/h`,
      day.standing(best.train, time_s, late_s),
    ];
    return { train: best.train, lines };
  }

  pickGrey(x, y) {
    const [grey] = this.greys
      .map(({ passage, pixels }) => ({ passage, near: nearestOn(pixels, x, y) }))
      .filter(({ near }) => near[0] < 7)
      .sort((a, b) => a.near[0] - b.near[0]);
    if (!grey) return null;
    const id = Store.against.trains.id[grey.passage.train];
    const [time_s, km] = this.point(...grey.near.slice(1));
    const fate = Store.against.standing(grey.passage.train, time_s, NaN);
    const lines = [id, this.spec.againstName, `${Words.clock(time_s)} · km ${Words.number(km, 1)}`, fate];
    return { train: this.day.train(id), lines };
  }
};
