"use strict";

// The day at the time of the clock: on the map, on a track plan, and as a list.
Frame.kinds.replay = class {
  static MOST_LISTED = 50;

  constructor(root) {
    this.root = root;
    this.part = (name) => root.querySelector(`[data-part="${name}"]`);
    this.map = new NetworkMap(this.part("map"), this);
    this.plan = new TrackPanel(this.part("plan"), this);
    Store.on("clock_s", () => this.tick());
    Store.on("playing", () => this.tick());
    Store.on("train", () => {
      this.wanted = { train: Store.train };
      if (root.offsetParent && this.day === Store.day) this.draw();
    });
  }

  load(spec) {
    Object.assign(this, { day: Store.day, traffic: new Traffic(Store.day, spec), now: null });
    this.map.load(spec, this.day);
    this.plan.load(spec, this.day);
    this.part("panes").classList.toggle("flat", this.map.isFlat);
    this.root.querySelector(".keys").replaceChildren(...Signs.keys(spec, this.day));
  }

  choose({ at, train: id, station }) {
    const train = this.day.train(id);
    if (train >= 0) this.plan.control("follow").checked = true;
    const [from_s, to_s] = train >= 0 ? this.day.spell(train) : [];
    const isRunning = Store.clock_s !== null && from_s <= Store.clock_s && Store.clock_s < to_s;
    const stuck_s = this.day.trains.stuck_s[train];
    if (at) Clock.goTo(Number(at));
    else if (Number.isFinite(stuck_s)) Clock.goTo(stuck_s);
    else if (train >= 0 && !isRunning) Clock.goTo(Math.ceil(from_s));
    if (train >= 0) Store.set("train", train);
    this.wanted = { train, station };
  }

  draw() {
    Clock.begin();
    this.map.measure();
    this.plan.measure();
    const isFirst = !this.hasBegun;
    this.hasBegun = true;
    this.now = this.traffic.at(Store.clock_s);
    const { train = Store.train, station } = this.wanted ?? {};
    const picked = this.now.trains.find((one) => one.train === train);
    const isInView = ({ body }) => this.plan.seen.includes(body.at(-1).edge);
    const cannotStart = this.wanted && !picked && this.day.isStuck(train, Store.clock_s);
    if (station !== undefined) this.plan.showStation(station);
    else if (cannotStart) this.plan.showStation(Words.of(this.day.trains.origin, train));
    else if (picked && (this.wanted || isFirst)) this.plan.showTrain(picked, isInView(picked) ? 0.8 : 0);
    else if (isFirst) this.showAnyTrain();
    this.wanted = null;
    this.tick();
  }

  showAnyTrain() {
    const { trains } = this.now;
    const one = trains.find(({ body }) => this.plan.plan?.rows.has(body.at(-1).edge)) ?? trains[0];
    if (one) this.plan.showTrain(one);
  }

  showStation(station) {
    this.plan.showStation(station);
    this.paint();
  }

  tick() {
    if (!this.root.offsetParent || !this.now || this.day !== Store.day) return;
    if (this.now.time_s !== Store.clock_s) this.now = this.traffic.at(Store.clock_s);
    this.paint();
    this.list();
  }

  paint() {
    this.plan.draw();
  }

  lateness(train) {
    const { time_s } = this.now;
    return this.day.standing(train, time_s, this.traffic.lateness(train, time_s));
  }

  about(one) {
    const { train, speed_kmh } = one;
    const state = [`${Words.number(speed_kmh)} km/h`, this.lateness(train)].filter(Boolean).join(", ");
    const lines = [this.day.trains.id[train], this.day.way(train), this.traffic.place(one), state];
    return { lines, pick: () => Store.set("train", train) };
  }

  // Stuck trains first, then the most delayed. While the clock runs it would change too fast to be read.
  list() {
    const { day, now: { trains, time_s } } = this;
    this.part("list").classList.toggle("stale", Store.playing);
    if (Store.playing) return;
    const present = new Set(trains.map(({ train }) => train));
    const absent = [...day.trains.id.keys()].filter((train) => day.isStuck(train, time_s) && !present.has(train));
    const all = [...trains, ...absent.map((train) => ({ train }))].map((one) => ({
      ...one,
      isStuck: day.isStuck(one.train, time_s),
      late_s: Math.round(day.isStuck(one.train, time_s) ? time_s - day.trains.stuck_s[one.train] : this.traffic.lateness(one.train, time_s)) || 0,
    }));
    const listed = all.toSorted((a, b) => b.isStuck - a.isStuck || b.late_s - a.late_s).slice(0, this.constructor.MOST_LISTED);
    const waiting = absent.length ? `, and ${absent.length} that cannot start` : "";
    const more = listed.length < all.length ? `; the ${listed.length} most delayed are listed` : "";
    this.part("count").textContent = `${Words.count(trains.length, "train")} at ${Words.clock(time_s)}${waiting}${more}`;
    const row = (one) => {
      const { train, isStuck, body } = one;
      // At the desk the clock is the time of the next order, so a link leaves it alone.
      const at = isStuck && !Store.shared.desk ? day.trains.stuck_s[train] : Math.round(time_s);
      return element("tr", { class: isStuck && "faulty" },
        element("td", {}, linkTo("replay", { at, train: day.trains.id[train] }, day.trains.id[train])),
        element("td", {}, body ? this.traffic.place(one) : `cannot start at ${day.place(Words.of(day.trains.origin, train))}`),
        element("td", { class: "figure" }, body && `${Words.number(one.speed_kmh)} km/h`),
        element("td", { class: isStuck || one.late_s >= 60 ? "figure late" : "figure" }, this.lateness(train)));
    };
    this.part("rows").closest("table").hidden = !all.length;
    this.part("rows").replaceChildren(...listed.map(row));
  }
};
