"use strict";

// A table that sorts, searches and turns pages, so that it is quick at any length.
Frame.kinds.table = class {
  static PAGE = 25;

  constructor(root) {
    const name = root.querySelector("h3")?.textContent ?? "table";
    const find = () => {
      this.wholeCells = false;
      this.arrange();
    };
    const turn = (text, pages) => element("button", { onclick: () => this.turn(pages) }, text);
    this.search = element("input", { type: "search", "aria-label": `Search: ${name}`, placeholder: "Search", oninput: find });
    this.count = element("span", { class: "note", role: "status" });
    this.turners = [turn("Previous", -1), turn("Next", 1)];
    this.tools = element("div", { class: "tools" }, this.search, this.turners, this.count);
    this.table = element("table", { "aria-label": name });
    this.nothing = element("p");
    root.append(this.tools, element("div", { class: "scroll" }, this.table), this.nothing);
    this.sorted = { by: -1, sign: 1 };
  }

  load(spec) {
    Object.assign(this, { spec, searched: null });
    this.size = (spec.columns[0].codes ?? spec.columns[0].values).length;
    const heading = (column, number) =>
      element("th", { scope: "col", class: column.kind !== "text" && "figure" },
        element("button", { onclick: () => this.sort(number) }, column.title));
    this.headings = spec.columns.map(heading);
    this.body = element("tbody");
    this.table.replaceChildren(element("thead", {}, element("tr", {}, this.headings)), this.body);
    this.table.hidden = !this.size;
    this.tools.hidden = this.size <= 10;
    this.nothing.textContent = this.size ? "" : spec.empty;
    this.arrange();
  }

  draw() {}

  // A link to train 10 does not mean train 101, nor 10 minutes.
  choose({ find = "" }) {
    this.search.value = find;
    this.wholeCells = true;
    if (find) this.tools.hidden = false;
    this.arrange();
  }

  // Figures begin with the greatest, and texts with the first.
  sort(by) {
    const first = ["text", "clock", "flag"].includes(this.spec.columns[by].kind) ? 1 : -1;
    this.sorted = { by, sign: by === this.sorted.by ? -this.sorted.sign : first };
    this.arrange();
  }

  arrange() {
    const { by, sign } = this.sorted;
    this.rows = this.found();
    if (this.spec.columns[by]) {
      const keys = this.sortKeys(this.spec.columns[by]);
      const blank = (row) => Number.isNaN(keys[row]);
      this.rows.sort((a, b) => blank(a) - blank(b) || sign * (keys[a] - keys[b]) || 0);
    }
    this.headings.forEach((heading, number) => {
      heading.ariaSort = number !== by ? null : sign > 0 ? "ascending" : "descending";
    });
    this.first = 0;
    this.turn(0);
  }

  // The rows in which a whole cell is what was typed, and then those in which a cell contains it.
  found() {
    const wanted = Words.folded(this.search.value);
    const rows = Array.from({ length: this.size }, (_, row) => row);
    if (!wanted) return rows;
    this.searched ??= this.spec.columns.map((column) => this.spelt(column, rows));
    const [PART, WHOLE] = [1, 2];
    const fit = (text) => (text === wanted ? WHOLE : text.includes(wanted) ? PART : 0);
    const fits = new Uint8Array(this.size);
    for (const { spellings, codes } of this.searched) {
      const own = spellings.map((texts) => Math.max(...texts.map(fit)));
      for (const row of rows) fits[row] = Math.max(fits[row], own[codes[row]]);
    }
    const [whole, partly] = [WHOLE, PART].map((how) => rows.filter((row) => fits[row] === how));
    return this.wholeCells && whole.length ? whole : whole.concat(partly);
  }

  // Each distinct cell of a column as it is shown, and without the commas between thousands.
  spelt(column, rows) {
    const [known, spellings] = [new Map(), []];
    const codes = rows.map((row) => {
      const value = (column.codes ?? column.values)[row];
      if (!known.has(value)) {
        const text = Words.folded(this.cell(column, row));
        known.set(value, spellings.push([text, text.replace(/(?<=\d),(?=\d{3})/g, "")]) - 1);
      }
      return known.get(value);
    });
    return { spellings, codes };
  }

  sortKeys({ values, names, codes }) {
    if (values) return values;
    const { compare } = new Intl.Collator("en", { numeric: true });
    const ranks = new Map(names.toSorted(compare).map((name, rank) => [name, rank]));
    return codes.map((code) => ranks.get(names[code]) ?? NaN);
  }

  turn(pages) {
    const { PAGE } = this.constructor;
    const first = this.first + pages * PAGE;
    if (pages && (first < 0 || first >= this.rows.length)) return;
    this.first = first;
    const shown = this.rows.slice(first, first + PAGE);
    this.body.replaceChildren(...shown.map((row) => this.row(row)));
    // Not `disabled`, which would drop the keyboard's place.
    this.turners[0].ariaDisabled = first === 0;
    this.turners[1].ariaDisabled = first + PAGE >= this.rows.length;
    const [from, to, all] = [first + 1, first + shown.length, this.rows.length].map((n) => Words.number(n));
    this.count.textContent = shown.length ? `Rows ${from} to ${to} of ${all}` : "No row matches.";
  }

  row(row) {
    const { columns, faulty, leadsTo, choices } = this.spec;
    const cells = columns.map((column) => this.cell(column, row));
    if (leadsTo) {
      const chosen = Object.entries(choices).map(([key, column]) => [
        key,
        column.values ? column.values[row] : Words.of(column, row),
      ]);
      cells[0] = linkTo(leadsTo, Object.fromEntries(chosen), cells[0]);
    }
    const figure = (number) => columns[number].kind !== "text" && "figure";
    return element("tr", { class: faulty?.[row] > 0 && "faulty" },
      cells.map((cell, number) => element("td", { class: figure(number) }, cell)));
  }

  cell(column, row) {
    if (column.kind === "text") return Words.of(column, row);
    const value = column.values[row];
    if (Number.isNaN(value)) return "";
    if (column.kind === "flag") return value ? "yes" : "no";
    if (column.kind === "percent") return `${Words.number(100 * value, column.digits)} %`;
    return column.kind === "number" ? Words.number(value, column.digits) : Words[column.kind](value);
  }
};
