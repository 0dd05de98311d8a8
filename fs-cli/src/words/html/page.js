"use strict";
const panel = document.getElementById("panel");
const words = Array.from(document.getElementsByClassName("w"));
const faulty = words.filter((word) => word.classList.contains("faulty"));
/** @type {?HTMLElement} */
let chosen = null;

/** @type {(count: number, what: string) => string} */
const counted = (count, what) => `${count.toLocaleString("en")} ${what}${count === 1 ? "" : "s"}`;

/** @type {(name: string, className: string, text: string) => HTMLElement} */
const element = (name, className, text) =>
  Object.assign(document.createElement(name), { className, textContent: text, dir: "auto" });

/** @param {HTMLElement} word */
function show(word) {
  chosen?.classList.remove("chosen");
  chosen = word;
  word.classList.add("chosen");
  const [text, lemma] = Array.from(word.children, (line) => line.textContent);
  const detail = document.getElementById(`d${word.dataset.d}`)?.content.cloneNode(true);
  panel.replaceChildren(element("h2", "", text), element("p", "lemma", lemma), detail ?? element("p", "hint", "This word has no analysis."));
}

document.addEventListener("focusin", (event) => event.target.matches(".w") && show(event.target));

document.addEventListener("keydown", (event) => {
  const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
  if (!step || event.altKey || event.ctrlKey || event.metaKey) return;
  const isRightToLeft = chosen && getComputedStyle(chosen).direction === "rtl";
  words[chosen ? words.indexOf(chosen) + (isRightToLeft ? -step : step) : 0]?.focus();
  event.preventDefault();
});

document.getElementById("counts").textContent = counted(words.length, "word");
Object.assign(document.getElementById("next-fault"), {
  hidden: faulty.length === 0,
  textContent: `${counted(faulty.length, "faulty word")} →`,
  onclick: () => faulty[(faulty.indexOf(chosen) + 1) % faulty.length].focus(),
});
