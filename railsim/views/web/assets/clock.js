"use strict";

// The controls of clock.html. They drive Store.clock_s, and follow it when others set it.
// Store.playing says whether the clock runs.
const Clock = {
  LONGEST_FRAME_S: 0.5, // so that it does not leap after the page was out of sight
  range: [0, 86400], // from the first train's entry until the last has left

  control(name) {
    return this.root.querySelector(`[name="${name}"]`);
  },

  play() {
    if (Store.playing) return;
    this.begin();
    if (Store.clock_s >= this.range[1]) this.goTo(this.range[0]);
    Store.set("playing", true);
    let last_ms = null;
    const tick = (now_ms) => {
      if (!this.root.offsetParent) return this.pause();
      const passed_s = Math.min((now_ms - (last_ms ?? now_ms)) / 1000, this.LONGEST_FRAME_S);
      last_ms = now_ms;
      this.frame = requestAnimationFrame(tick);
      this.goTo(Store.clock_s + passed_s * Number(this.control("speed").value));
      if (Store.clock_s >= this.range[1]) this.pause();
    };
    this.frame = requestAnimationFrame(tick);
  },

  // On a whole second, so that the time that is shown is the time that counts.
  pause() {
    if (!Store.playing) return;
    cancelAnimationFrame(this.frame);
    this.goTo(Math.round(Store.clock_s));
    Store.set("playing", false);
  },

  toggle() {
    if (Store.playing) this.pause();
    else this.play();
  },

  goTo(time_s) {
    if (!Number.isFinite(time_s)) return;
    Store.set("clock_s", Math.min(Math.max(time_s, this.range[0]), this.range[1]));
  },

  // Gives the clock a time if it has none: the first whole minute at which the network is half
  // as busy as it gets.
  begin() {
    if (Store.clock_s !== null) return;
    const changes = this.spells().flatMap(([from_s, to_s]) => [[from_s, 1], [to_s, -1]]);
    let running = 0;
    const counts = changes.sort((a, b) => a[0] - b[0]).map(([, change]) => (running += change));
    const enough = counts.reduce((most, count) => Math.max(most, count), 0) / 2;
    const minute_s = (n) => 60 * Math.floor(changes[n][0] / 60) + 60;
    const lasting = counts.findIndex((count, n) => count > enough && minute_s(n) < changes[n + 1][0]);
    const first = counts.findIndex((count) => count > enough);
    this.goTo(lasting >= 0 ? minute_s(lasting) : (changes[first]?.[0] ?? 0));
  },

  spells() {
    return Store.day.trains.id.map((_, train) => Store.day.spell(train)).filter(([from_s]) => from_s === from_s);
  },

  // A new day never takes away the time that the clock shows.
  load() {
    const times = [...this.spells().flat(), ...Store.day.trains.stuck_s.filter(Number.isFinite), Store.clock_s ?? []].flat().sort((a, b) => a - b);
    if (times.length) this.range = [60 * Math.floor(times[0] / 60) - 60, 60 * Math.ceil(times.at(-1) / 60) + 60];
    [this.control("slider").min, this.control("slider").max] = this.range;
    if (!this.root.closest("[role=tabpanel]")) this.begin();
    this.show();
  },

  show() {
    if (Store.clock_s === null) return;
    const text = Words.clock(Store.clock_s);
    this.control("slider").value = Store.clock_s;
    this.control("slider").setAttribute("aria-valuetext", text);
    this.control("time").value = text;
    this.control("time").setCustomValidity("");
  },

  // "7", "7:30" or "25:30:15", in seconds; NaN for anything else.
  read(text) {
    const parts = /^\s*([-−]?)(\d{1,3})(?:[:.]([0-5]\d))?(?:[:.]([0-5]\d))?\s*$/.exec(text);
    if (!parts) return NaN;
    const [, sign, hours, minutes = 0, seconds = 0] = parts;
    return (sign ? -1 : 1) * (3600 * hours + 60 * minutes + Number(seconds));
  },

  listen() {
    const [slider, field] = [this.control("slider"), this.control("time")];
    this.control("play").addEventListener("click", () => this.toggle());
    for (const step of this.root.querySelectorAll("[name=step]")) {
      step.addEventListener("click", () => this.goTo(Store.clock_s + Number(step.value)));
    }
    slider.addEventListener("input", () => this.goTo(Number(slider.value)));
    slider.addEventListener("keydown", (event) => {
      const step_s = { ArrowLeft: -60, ArrowDown: -60, ArrowRight: 60, ArrowUp: 60 }[event.key];
      if (!step_s && event.key !== " ") return;
      event.preventDefault();
      if (step_s) this.goTo(Store.clock_s + step_s);
      else this.toggle();
    });
    field.addEventListener("focus", () => this.pause());
    field.addEventListener("change", () => {
      const time_s = this.read(field.value);
      field.setCustomValidity(Number.isNaN(time_s) ? "Type a time such as 7:30 or 07:30:15." : "");
      if (field.reportValidity()) this.goTo(time_s);
    });
    Store.on("day", () => this.load());
    Store.on("clock_s", () => this.show());
    Store.on("playing", (playing) => (this.control("play").textContent = playing ? "Pause" : "Play"));
  },

  start() {
    const [root, ...others] = document.querySelectorAll(".clock");
    for (const other of others) other.remove();
    this.root = root;
    if (root) this.listen();
  },
};

Clock.start();
