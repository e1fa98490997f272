"use strict";

// An unbroken stay of a train on a corridor. Its lines are lists of [time_s, km].
class Passage {
  static allOf(day, corridor, table) {
    return Array.from(table?.train ?? [], (_, row) => new Passage(day, corridor, table, row));
  }

  constructor(day, corridor, table, row) {
    const part = (columns, name) => columns[name].subarray(columns.first[row], columns.first[row + 1]);
    Object.assign(this, { day, corridor, train: table.train[row], stranded: table.stranded[row] > 0 });
    this.distances_m = part(table.places, "distance_m");
    this.kms = part(table.places, "km");
    this.plannedTimes_s = part(table.planned, "time_s");
    this.plannedKms = part(table.planned, "km");
    this.ran = !Number.isNaN(table.from_s[row]);
    this.from_s = this.ran && table.enters[row] ? day.spell(this.train)[0] : table.from_s[row];
    this.to_s = table.to_s[row];
    const times_s = [...this.plannedTimes_s, ...(this.ran ? [this.from_s, this.to_s] : [])];
    this.spell = [Math.min(...times_s), Math.max(...times_s)];
    this.length_km = Math.max(...this.kms) - Math.min(...this.kms);
  }

  overlaps([from_s, to_s]) {
    return this.spell[0] <= to_s && this.spell[1] >= from_s;
  }

  // The km of the train's middle.
  kmAt(time_s) {
    return between(this.distances_m, this.kms, this.day.state(this.train, time_s).distance_m);
  }

  actual([from_s, to_s], step_s) {
    [from_s, to_s] = [Math.max(from_s, this.from_s), Math.min(to_s, this.to_s)];
    if (!(from_s <= to_s)) return [];
    return this.day.moments(this.train, from_s, to_s, step_s).map((time_s) => [time_s, this.kmAt(time_s)]);
  }

  // Where a train that is stranded here got stuck.
  standstill() {
    return [Math.min(this.day.trains.stuck_s[this.train], this.to_s), this.kmAt(this.to_s)];
  }

  planned() {
    return Array.from(this.plannedTimes_s, (time_s, n) => [time_s, this.plannedKms[n]]);
  }

  // The train's distance as its head, and not its middle, is at each station's km.
  get heads_m() {
    const { km, track_m } = this.corridor;
    const half_m = (n) => Math.min(this.day.trains.length_m[this.train], between(km, track_m, this.kms[n])) / 2;
    return (this.known_m ??= this.distances_m.map((distance_m, n) => distance_m - half_m(n)));
  }

  // The km of the place that its head reaches at a distance.
  kmOf(distance_m) {
    return between(this.heads_m, this.kms, distance_m);
  }

  reaches(distance_m) {
    return this.distances_m[0] - 1 <= Math.max(distance_m, 0) && distance_m <= this.distances_m.at(-1);
  }

  // Its blocking times: one outline for all its routes, and one for each overlap or flank.
  stairway(end_s) {
    const { locks } = this.day;
    const rows = rowsOf(locks, this.train)
      .filter((row) => locks.to_m[row] > this.heads_m[0] && locks.from_m[row] < this.heads_m.at(-1))
      .sort((a, b) => locks.from_m[a] - locks.from_m[b]);
    const side = (row, times) => {
      const time_s = Number.isNaN(times[row]) ? end_s : times[row];
      return [locks.from_m, locks.to_m].map((ends) => [time_s, this.kmOf(ends[row])]);
    };
    const outline = (some) => {
      const [starts, ends] = [locks.reserved_s, locks.released_s].map((times) => some.flatMap((row) => side(row, times)));
      const corners = [...starts, ...ends.reverse(), starts[0]];
      // All wound one way, or outlines that cross would leave a hole.
      return this.kms[0] < this.kms.at(-1) ? corners : corners.reverse();
    };
    const isRoute = (row) => Words.of(locks.kind, row) === "route";
    const groups = [rows.filter(isRoute), ...rows.filter((row) => !isRoute(row)).map((row) => [row])];
    return groups.filter((some) => some.length && this.length_km > 0).map(outline);
  }

  // Those of the day's `conflicts` in which this train is held here.
  conflicts(table) {
    const at_m = (row) => table.distance_m[row] || 0;
    return rowsOf(table, this.train)
      .filter((row) => this.reaches(at_m(row)))
      .map((row) => ({ row, train: this.train, point: [table.time_s[row], this.kmOf(at_m(row))] }));
  }
}

// The point of a line of pixels that is nearest to x and y, as [distance, x, y].
function nearestOn(points, x, y) {
  let best = [Infinity];
  points.forEach(([x1, y1], n) => {
    const [x0, y0] = points[Math.max(n - 1, 0)];
    const [dx, dy] = [x1 - x0, y1 - y0];
    const share = Math.min(Math.max(((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy || 1), 0), 1);
    const [nearX, nearY] = [x0 + share * dx, y0 + share * dy];
    const distance = Math.hypot(nearX - x, nearY - y);
    if (distance < best[0]) best = [distance, nearX, nearY];
  });
  return best;
}
