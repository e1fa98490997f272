"use strict";

// Keeps the clock's line in the diagram that is shown, with most of the room for what is to come.
const Following = {
  AT_FIRST_S: 3 * 3600,
  BEHIND: 0.15, // the share of the diagram that is past, after it has moved on
  LAST: 0.7, // and the share at which it moves on, while the clock runs

  diagrams() {
    const all = [...Frame.blocks.values()].map(({ made }) => made);
    return all.filter((made) => made instanceof Diagram && made.view && made.root.offsetParent);
  },

  // Less than a report shows of a busy line, since the desk has less room.
  firstSpan_s(diagram) {
    const [shown_s, whole_s] = [diagram.view.time, diagram.whole().time].map(([from_s, to_s]) => to_s - from_s);
    return Math.min(this.AT_FIRST_S, shown_s < whole_s ? shown_s / 2 : Infinity);
  },

  follow(diagram, most_s = Infinity) {
    const [[from_s, to_s], whole] = [diagram.view.time, diagram.whole().time];
    const span_s = Math.min(to_s - from_s, most_s);
    const share = (Store.clock_s - from_s) / (to_s - from_s);
    if (span_s < most_s && share >= 0 && share <= (Store.playing ? this.LAST : 1)) return;
    const start_s = Math.max(Math.min(Store.clock_s - this.BEHIND * span_s, whole[1] - span_s), whole[0]);
    // At either end of the day it can go no further, and is not drawn again for nothing.
    if (Math.abs(start_s - from_s) > 1 || span_s === most_s) diagram.look([start_s, start_s + span_s]);
  },

  // A day may end early because all its trains are held, and the clock must reach their release.
  allowMoreTime() {
    const usual = Store.against;
    if (!usual || Store.day.trains.outcome.names.every((outcome) => outcome === "finished")) return;
    const last_s = usual.motion.time_s.reduce((last, time_s) => Math.max(last, time_s), Store.clock_s);
    Clock.range[1] = Math.max(Clock.range[1], 60 * Math.ceil(last_s / 60) + this.AT_FIRST_S);
    Clock.control("slider").max = Clock.range[1];
  },

  start() {
    Store.on("clock_s", () => this.diagrams().forEach((diagram) => this.follow(diagram)));
    const seen = new WeakSet();
    const meet = () => {
      for (const diagram of this.diagrams()) {
        this.follow(diagram, seen.has(diagram) ? Infinity : this.firstSpan_s(diagram));
        seen.add(diagram);
      }
    };
    // A link leads to a place of its own choice.
    const byLink = () => this.diagrams().forEach((diagram) => seen.add(diagram));
    new MutationObserver(() => (location.hash.includes("?") ? byLink() : meet()))
      .observe(document.body, { attributeFilter: ["data-state"] });
    document.addEventListener("click", ({ target }) => target.closest?.("[role=tab]") && meet());
    Store.on("day", () => this.allowMoreTime());
    // The timetable has the height that the lines above and below it leave.
    const isStale = ({ plot }) => plot.layout?.height !== plot.clientHeight;
    const refit = () => this.diagrams().filter(isStale).forEach((diagram) => diagram.draw());
    const sheet = document.querySelector("[data-kind=timetable] .diagram");
    new ResizeObserver(() => requestAnimationFrame(refit)).observe(sheet);
  },
};

Following.start();
