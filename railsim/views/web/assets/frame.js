"use strict";

// Tabs, links, their history, and printing. A block is made when it is first seen, by the class of its kind:
//   constructor(root), load(spec) for new data, draw() whenever it is shown or resized,
//   and choose(choices) if a link can lead to a place in it.
const Frame = {
  kinds: {},
  blocks: new Map(),
  specs: {},

  async start() {
    const [library, data] = await Promise.all([
      Pack.inflate(Pack.bytesOf("plotly")),
      Pack.open(Pack.bytesOf("data")),
    ]);
    const code = new TextDecoder("utf-8", { ignoreBOM: true }).decode(library);
    document.head.append(element("script", {}, code));
    this.tabs = [...document.querySelectorAll("[role=tab]")];
    this.listen();
    this.load(data);
    this.resume({ scrolls: !history.state?.byHand });
    document.body.dataset.state = "ready";
  },

  // Takes the data of a page with the same blocks, as the desk does after each intervention.
  load(data) {
    this.specs = data.blocks;
    Store.set("shared", data.shared);
    for (const block of this.blocks.values()) block.stale = true;
    this.draw();
  },

  block(id) {
    const root = document.querySelector(`[data-block="${CSS.escape(id)}"]`);
    if (!this.blocks.has(id)) {
      this.blocks.set(id, { made: new this.kinds[root.dataset.kind](root), stale: true });
    }
    const block = this.blocks.get(id);
    if (block.stale) block.made.load(this.specs[id]);
    block.stale = false;
    return block.made;
  },

  draw() {
    for (const root of document.querySelectorAll("[data-block]")) {
      if (root.offsetParent) this.block(root.dataset.block).draw();
    }
  },

  select(chosen) {
    for (const tab of this.tabs) {
      tab.setAttribute("aria-selected", tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      document.getElementById(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
    }
  },

  show(tab) {
    if (!tab) return;
    const isNew = tab.getAttribute("aria-selected") !== "true";
    this.select(tab);
    this.draw();
    if (isNew) this.note("pushState", { id: this.firstBlock(), choices: {} }, { byHand: true });
  },

  firstBlock: () => document.querySelector("[role=tabpanel]:not([hidden]) [data-block]").dataset.block,

  // The block and the choices of "#block?choices"; or null if there is no such block.
  placeOf(address) {
    const [id, query] = address.slice(1).split("?");
    const root = id && document.querySelector(`[data-block="${CSS.escape(id)}"]`);
    return root ? { id, root, choices: Object.fromEntries(new URLSearchParams(query)) } : null;
  },

  // Writes a place into the address, with the train that is picked, for Back and for a reload.
  // `byHand` says that no link led there, so that Back leaves the zoom and the clock alone.
  note(how, { id, choices }, state = null) {
    if (location.protocol === "about:") return;
    const train = choices.train ?? Store.day?.trains.id[Store.train];
    const query = String(new URLSearchParams({ ...choices, ...(train === undefined ? {} : { train }) }));
    history[how](state, "", `#${id}${query && "?"}${query}`);
  },

  notePick() {
    if (this.isLed) return;
    const { id = this.firstBlock(), choices = {} } = this.placeOf(location.hash) ?? {};
    const { train, at, stairways, ...others } = choices;
    if (train === Store.day.trains.id[Store.train]) return;
    this.note("replaceState", { id, choices: id === "timetable" ? others : { ...others, ...(at && { at }) } }, { byHand: true });
  },

  // Shows the tab and the train of the address.
  resume({ scrolls = false, seeksTrain = true } = {}) {
    const place = this.placeOf(location.hash);
    const { train, ...others } = place?.choices ?? {};
    this.isLed = true;
    if (Store.day && Store.day.train(train) !== Store.train) Store.set("train", Store.day.train(train));
    this.isLed = false;
    if (!place) {
      if (this.tabs.length) this.select(this.tabs[0]);
      return this.draw();
    }
    const choices = seeksTrain ? place.choices : others;
    this.goTo({ ...place, choices: Object.keys(choices).length ? choices : null }, scrolls);
  },

  follow(address) {
    const place = this.placeOf(address);
    if (!place) return;
    this.note("pushState", place);
    this.goTo(place, true);
  },

  goTo({ id, root, choices }, scrolls) {
    const view = root.closest("[role=tabpanel]");
    this.select(document.getElementById(view.getAttribute("aria-labelledby")));
    this.isLed = true;
    if (choices) this.block(id).choose?.(choices);
    this.isLed = false;
    this.draw();
    if (!scrolls) return;
    (root === view.querySelector("[data-block]") ? document.querySelector("main") : root).scrollIntoView();
    root.focus({ preventScroll: true });
  },

  listen() {
    this.tabs.forEach((tab, number) => {
      tab.addEventListener("click", () => this.show(tab));
      tab.addEventListener("keydown", (event) => {
        const moves = { ArrowLeft: number - 1, ArrowRight: number + 1, Home: 0, End: -1 };
        if (!(event.key in moves)) return;
        event.preventDefault();
        const next = this.tabs.at(moves[event.key] % this.tabs.length);
        next.focus();
        this.show(next);
      });
    });
    // Not left to the browser: in a notebook's frame it would load the notebook itself.
    document.addEventListener("click", (event) => {
      const address = event.target.closest?.("a[href^='#']")?.getAttribute("href");
      if (!address) return;
      event.preventDefault();
      this.follow(address);
    });
    addEventListener("popstate", ({ state }) => this.resume({ scrolls: !state?.byHand, seeksTrain: !state?.byHand }));
    Store.on("train", () => this.notePick());
    this.followSize();
    addEventListener("beforeprint", () => this.printing(true));
    addEventListener("afterprint", () => this.printing(false));
  },

  followSize() {
    const views = document.getElementById("views");
    const size = () => `${views.clientWidth} ${innerHeight}`;
    let drawnAt = size();
    const redraw = () => {
      if (drawnAt !== (drawnAt = size())) requestAnimationFrame(() => this.draw());
    };
    new ResizeObserver(redraw).observe(views);
    addEventListener("resize", redraw);
  },

  // Every view at the width of the paper, each as it was last seen.
  printing(begins) {
    document.body.classList.toggle("printing", begins);
    for (const more of document.querySelectorAll("header details")) more.open = begins;
    Store.set("printing", begins);
    this.draw();
  },
};

addEventListener("DOMContentLoaded", () =>
  Frame.start().catch((error) => {
    document.getElementById("waiting").textContent =
      "The diagrams cannot be drawn. They need a browser from 2023 or later.";
    throw error;
  }),
);
