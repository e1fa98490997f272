"use strict";

// Numbers and times as people read them, and elements whose text stays text.
const Words = {
  clock(time_s, seconds = true) {
    if (!Number.isFinite(time_s)) return "";
    const whole = Math.round(Math.abs(time_s));
    const parts = [whole / 3600, (whole / 60) % 60, ...(seconds ? [whole % 60] : [])];
    const digits = parts.map((part) => String(Math.floor(part)).padStart(2, "0"));
    return (time_s <= -0.5 ? "−" : "") + digits.join(":");
  },

  duration(seconds) {
    if (Number.isNaN(seconds)) return "";
    if (!Number.isFinite(seconds)) return "for good";
    const whole_s = Math.round(Math.abs(seconds));
    const [whole, large, small] =
      whole_s >= 36000 ? [Math.round(whole_s / 60), "h", "min"] : [whole_s, "min", "s"];
    const sixties = Math.floor(whole / 60);
    const parts = sixties ? [`${Words.number(sixties)} ${large}`] : [];
    if (whole % 60 || !sixties) parts.push(`${whole % 60} ${small}`);
    return (seconds <= -0.5 ? "−" : "") + parts.join(" ");
  },

  number(value, digits = 0) {
    if (!Number.isFinite(value)) return "";
    const rounded = Number(value.toFixed(digits)) + 0;
    const places = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    // Kept, since a search spells every number of a table.
    return (Words.formats[digits] ??= new Intl.NumberFormat("en", places)).format(rounded).replace("-", "−");
  },
  formats: [],

  count: (number, noun) => `${Words.number(number)} ${noun}${number === 1 ? "" : "s"}`,

  shorten: (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text),

  // For searching: lower case, without accents, and with the dashes and spaces of a keyboard.
  folded: (text) =>
    text.normalize("NFD").replace(/\p{M}/gu, "").replace(/[đĐ]/g, "d")
      .replace(/[−–—]/g, "-").replace(/\s+/g, " ").trim().toLowerCase(),

  // Row `row` of a coded column.
  of: (column, row) => column.names[column.codes[row]] ?? "",
};

// Keys that begin with "on" are listeners, and the others attributes. Strings become text nodes.
function element(tag, keys = {}, ...children) {
  const made = document.createElement(tag);
  for (const [key, value] of Object.entries(keys)) {
    if (key.startsWith("on")) made.addEventListener(key.slice(2), value);
    else if (value !== false && value != null) made.setAttribute(key, value === true ? "" : value);
  }
  made.append(...children.flat().filter((child) => child !== false && child != null));
  return made;
}

function linkTo(block, choices, ...children) {
  const stated = Object.entries(choices).filter(([, value]) => value !== "" && value === value);
  return element("a", { href: `#${block}?${new URLSearchParams(stated)}` }, ...children);
}
