"use strict";

// Track, signals and trains on the track plan, as on the panel of an interlocking.
class TrackPanel extends PlanView {
  // The map shows which part this is, so it must follow.
  draw() {
    if (this.plan) super.draw();
    this.replay.map.draw();
  }

  paint() {
    const { now } = this.replay;
    const followed = this.control("follow").checked && now.trains.find(({ train }) => train === Store.train);
    if (followed) this.showTrain(followed, 0.3);
    this.settle();
    this.seen = this.plan.edgesBetween(...this.span);
    const drawn = (is) => [...this.seen].filter(is).flatMap((edge) => this.lines({ edge }));
    const strands = this.plan.strandsBetween(...this.span);
    this.stroke(strands.map((line) => line.map((point) => this.pixel(point))), Signs.TRACK.free);
    for (const kind of ["flank", "overlap", "route"]) {
      this.stroke(drawn((edge) => now.locks.get(edge)?.kind === kind), Signs.TRACK[kind]);
    }
    this.stroke(Signs.crosses(drawn((edge) => now.closed.has(edge))), Signs.CLOSED);
    this.boxes = [];
    this.paintTrains(now);
    this.paintSignals(now);
    this.paintMarks();
    this.tagTrains();
  }

  paintSignals({ aspects, authorities }) {
    const isSeen = ({ at: [x] }) => this.isDetailed && x >= this.span[0] && x <= this.span[1];
    this.posts = this.plan.posts.filter(isSeen).map(({ at, facing, isMarker, signals }) => {
      const aspect = signals.map((signal) => aspects.get(signal)).find(Boolean) ?? "danger";
      Signs.signal(this.pen, ...this.pixel(at), facing, aspect, isMarker);
      return { head: Signs.head(...this.pixel(at), facing), facing, aspect, isMarker };
    });
    this.boxes.push(...this.posts.map(({ head: [x, y] }) => ({ x, y, width: 9, height: 9 })));
    for (const line of authorities.flatMap((stretch) => this.lines(stretch))) {
      Signs.authority(this.pen, ...line.at(-1), Math.sign(line.at(-1)[0] - line[0][0]));
    }
  }

  paintMarks() {
    const write = (text, middles, style) => {
      const width = this.textWidth(text, style.bold);
      const middle = this.claim(this.boxes, middles(width), width + 4, 12);
      if (middle) this.write(text, ...middle, style);
    };
    const marks = this.plan.marks.filter(({ x }) => x >= this.span[0] && x <= this.span[1]);
    marks.sort((a, b) => (b.kind === "station") - (a.kind === "station"));
    for (const { kind, text, facing, ...mark } of marks) {
      const [x, y] = this.pixel([mark.x, mark.y]);
      const name = Words.shorten(this.day.place(text), 26);
      if (kind === "buffer") this.stroke([[[x, y - 5], [x, y + 5]]], { colour: Plot.INK, width: 2.5 });
      else if (kind === "station") {
        write(name, () => [0, -14].map((up) => [x, Math.max(y - 30, 22) + up]), { bold: true });
      } else if (!this.isDetailed) continue;
      else if (kind === "track") {
        const below = (width) => [6, 18, 30].map((right) => [x + width / 2 + right, y + 9]);
        write(Words.shorten(text, 8), below, { colour: Plot.GREY });
      } else {
        Signs.arrow(this.pen, x + 5 * facing, y, facing > 0 ? 0 : Math.PI, 6, 3, "#8f8f8f", "#8f8f8f");
        const beside = (width) => [[width / 2 + 16, 0], [30 - width / 2, -11], [30 - width / 2, 11]]
          .map(([on, down]) => [x + facing * on, y + down]);
        if (text) write(`to ${name}`, beside, { colour: Plot.GREY });
      }
    }
    const away = (station) => Math.abs(station.x - this.view.x);
    const middle = this.plan.stations.reduce((a, b) => (away(b) < away(a) ? b : a));
    if (document.activeElement !== this.control("station")) this.control("station").value = middle.text;
  }

  paintTrains({ trains }) {
    const seen = new Set(this.seen);
    const isSeen = ({ body }) => body.some(({ edge }) => seen.has(edge));
    this.trains = trains.filter(isSeen).map((one) => ({
      one,
      lines: one.body.flatMap((stretch) => this.lines(stretch)),
      heads: this.lines(one.body.at(-1)),
    }));
    this.trains.sort((a, b) => (b.one.train === Store.train) - (a.one.train === Store.train));
    for (const { one: { train }, lines, heads } of this.trains) {
      const [colour, pen] = [this.day.colour(train), this.pen];
      const tips = heads.map((line) => line.slice(-2));
      if (train === Store.train) this.stroke(lines, { colour: Signs.PICKED, width: 20, cap: "round" });
      // The wedge of its head takes the place of its first pixels.
      const aroundTips = new Path2D(`M0 0H${this.width}V${this.height}H0Z`);
      for (const [, [x, y]] of tips) aroundTips.rect(x - 9, y - 9, 18, 18);
      pen.save();
      pen.clip(aroundTips, "evenodd");
      this.stroke(lines, { colour: Plot.INK, width: 10 });
      this.stroke(lines, { colour, width: 8 });
      pen.restore();
      for (const [[x0, y0], [x, y]] of tips) {
        Signs.arrow(pen, x, y, Math.atan2(y - y0, x - x0), 11, 7, colour);
        this.boxes.push({ x: x - 5 * Math.sign(x - x0), y, width: 11, height: 12 });
      }
    }
  }

  tagTrains() {
    for (const { one, lines, heads } of this.trains) {
      for (const line of heads.length ? heads : lines.slice(-1)) {
        const [[x, y], facing] = [line.at(-1), Math.sign(line.at(-1)[0] - line[0][0])];
        this.tag(this.boxes, one.train, (width) =>
          [-15, 15, -29, 29].flatMap((down) =>
            [0.3, 0.6, -0.1, 1, -0.6].map((back) => [x - facing * back * width, y + down])));
      }
    }
  }

  find(x, y) {
    const { now } = this.replay;
    const isNear = (line) => nearestOn(line, x, y)[0] <= 7;
    const train = this.trains.find(({ lines }) => lines.some(isNear))?.one ?? this.tagged(x, y);
    if (train) return this.replay.about(train);
    const post = this.posts.find(({ head }) => Math.hypot(head[0] - x, head[1] - y) <= 6);
    if (post?.isMarker) return { lines: ["Marker", post.aspect === "danger" ? "no authority" : "may be passed"] };
    if (post) return { lines: [`Signal at ${post.aspect}`, `to the ${post.facing > 0 ? "right" : "left"}`] };
    const edges = [...this.seen].filter((edge) => this.lines({ edge }).some(isNear));
    const edge = edges.find((one) => now.locks.has(one)) ?? edges[0];
    if (edge === undefined) return null;
    const [all, lock] = [this.replay.traffic.edges, now.locks.get(edge)];
    const sections = rowsOf(all, edge).map((row) => all.sectionNames[all.section.codes[row]]).join(", ");
    const state = lock
      ? `${Signs.TRACK[lock.kind].name} for ${this.day.trains.id[lock.train]}`
      : !now.closed.has(edge) && "free";
    const pick = lock && (() => Store.set("train", lock.train));
    return { lines: [sections, now.closed.has(edge) && "closed", state], pick };
  }
}
