"use strict";

// The last row from `low` up to, but not including, `high` whose value is at most `value`;
// or `low` if there is none.
function rowAt(values, value, low = 0, high = values.length) {
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

// `ys` at `x`, straight between rising `xs` and level beyond them.
function between(xs, ys, x, low = 0, high = xs.length) {
  const row = rowAt(xs, x, low, high);
  if (x <= xs[row] || row + 1 >= high) return ys[row];
  return ys[row] + ((ys[row + 1] - ys[row]) * (x - xs[row])) / (xs[row + 1] - xs[row]);
}

// The rows of a table that belong to one train, route or passage.
function rowsOf({ first }, owner) {
  return Array.from({ length: first[owner + 1] - first[owner] }, (_, n) => first[owner] + n);
}

// The tables of day/data.py, and the questions that several blocks put to them.
class Day {
  constructor(data) {
    Object.assign(this, data);
    this.numbers = new Map(this.trains.id.map((id, train) => [id, train]));
    this.names = new Map(this.stations?.id.map((id, n) => [id, this.stations.name[n]]));
  }

  train(id) {
    return this.numbers.get(id) ?? -1;
  }

  // A station's name; any other place is its own.
  place(id) {
    return this.names.get(id) ?? id;
  }

  colour(train) {
    return this.trains.families[this.trains.family[train]].colour;
  }

  way(train) {
    const ends = [this.trains.origin, this.trains.destination];
    return ends.map((column) => this.place(Words.of(column, train))).join(" – ");
  }

  // When it is on the network; NaN if it never is.
  spell(train) {
    const { first, time_s } = this.motion;
    const entered = first[train + 1] > first[train];
    return entered ? [time_s[first[train]], time_s[first[train + 1] - 1]] : [NaN, NaN];
  }

  // Where it is and how fast, taking its acceleration between two samples as constant.
  state(train, at_s) {
    const { first, time_s, distance_m, speed_kmh } = this.motion;
    const row = rowAt(time_s, at_s, first[train], first[train + 1]);
    if (at_s <= time_s[row] || row + 1 >= first[train + 1]) {
      return { distance_m: distance_m[row], speed_kmh: speed_kmh[row] };
    }
    const span_s = time_s[row + 1] - time_s[row];
    const run_m = distance_m[row + 1] - distance_m[row];
    const [before, after] = [speed_kmh[row], speed_kmh[row + 1]];
    const share = (at_s - time_s[row]) / span_s;
    const bend = ((after - before) / 3.6) * span_s * 0.5 * share * (share - 1);
    return {
      distance_m: distance_m[row] + Math.min(Math.max(run_m * share + bend, 0), run_m),
      speed_kmh: before + (after - before) * share,
    };
  }

  // Times from `from_s` to `to_s` that trace its motion: at most `step_s` apart where it curves.
  moments(train, from_s, to_s, step_s) {
    const { first, time_s, speed_kmh } = this.motion;
    const end = first[train + 1];
    const times = [from_s];
    for (let row = rowAt(time_s, from_s, first[train], end); row + 1 < end && time_s[row] < to_s; row++) {
      const [begin_s, end_s] = [Math.max(time_s[row], from_s), Math.min(time_s[row + 1], to_s)];
      const steps = speed_kmh[row] === speed_kmh[row + 1] ? 1 : Math.ceil((end_s - begin_s) / step_s);
      for (let n = 1; n <= steps; n++) times.push(begin_s + ((end_s - begin_s) * n) / steps);
    }
    return times;
  }

  // How late it was at its last timed arrival or departure before `at_s`; NaN if it had none.
  lateness(train, at_s) {
    const { calls } = this;
    let late_s = NaN;
    for (const row of rowsOf(calls, train)) {
      for (const event of ["arrival_s", "departure_s"]) {
        const here_s = calls[event][row] - calls[`planned_${event}`][row];
        if (calls[event][row] <= at_s && !Number.isNaN(here_s)) late_s = Math.max(here_s, 0);
      }
    }
    return late_s;
  }

  isStuck(train, at_s) {
    return at_s >= this.trains.stuck_s[train];
  }

  // Its lateness in words. A train that will not finish is never on time.
  standing(train, at_s, late_s) {
    const stuck_s = this.trains.stuck_s[train];
    if (at_s >= stuck_s) return `stuck since ${Words.clock(stuck_s)}`;
    const fate = !Number.isNaN(stuck_s) && `gets stuck at ${Words.clock(stuck_s, false)}`;
    const lateness = late_s >= 0.5 ? `${Words.duration(late_s)} late` : late_s >= 0 && !fate && "on time";
    return [lateness, fate].filter(Boolean).join(", ");
  }

  // The track that its head runs over: `from_m` and `to_m` of each `piece` of `pieces`.
  course(train) {
    const { moves, pieces } = this;
    const begin_m = (move) => Math.max(moves.from_m[move] + moves.standing_m[move], 0);
    return rowsOf(moves, train).flatMap((move) => {
      const end_m = move + 1 < moves.first[train + 1] ? begin_m(move + 1) : Infinity;
      return rowsOf(pieces, moves.route[move])
        .map((piece) => ({
          piece,
          from_m: Math.max(moves.from_m[move] + pieces.from_m[piece], begin_m(move)),
          to_m: Math.min(moves.from_m[move] + pieces.to_m[piece], end_m),
        }))
        .filter(({ from_m, to_m }) => to_m > from_m);
    });
  }
}

Store.on("shared", ({ day, against }) => {
  if (!day) return;
  const picked = Store.day?.trains.id[Store.train];
  Store.against = against ? new Day(against) : null;
  Store.day = new Day(day);
  Store.train = Store.day.train(picked);
  Store.set("day", Store.day);
});
