"use strict";
const panel = document.getElementById("panel");
const words = Array.from(document.getElementsByClassName("w"));
const faulty = words.filter((word) => word.classList.contains("faulty"));
/** @type {?HTMLElement} */
let chosen = null;
/** @type {?HTMLElement} */
let head = null;

/** @type {(count: number, what: string) => string} */
const counted = (count, what) => `${count.toLocaleString("en")} ${what}${count === 1 ? "" : "s"}`;

/** @type {(name: string, className: string, text: string) => HTMLElement} */
const element = (name, className, text) =>
  Object.assign(document.createElement(name), { className, textContent: text, dir: "auto" });

/**
 * A head is given by its position in the sentence, which may have several sections.
 * @type {(word: HTMLElement) => ?HTMLElement}
 */
function headOf(word) {
  if (!word.dataset.head) return null;
  const sentence = word.closest("section").dataset.s;
  return document.querySelectorAll(`section[data-s="${sentence}"] .w`)[word.dataset.head - 1] ?? null;
}

/** @type {(relation: string) => HTMLElement} */
function syntax(relation) {
  const line = element("p", "syntax", "");
  line.append(element("span", "relation", relation));
  if (head) {
    const link = element("button", "", head.firstChild.textContent);
    link.onclick = () => head.focus();
    line.append(" of ", link);
  }
  return line;
}

/** @param {HTMLElement} word */
function show(word) {
  chosen?.classList.remove("chosen");
  chosen = word;
  word.classList.add("chosen");
  head?.classList.remove("head");
  head = headOf(word);
  head?.classList.add("head");
  const [text, lemma] = Array.from(word.children, (line) => line.textContent);
  const detail = document.getElementById(`d${word.dataset.d}`)?.content.cloneNode(true);
  panel.replaceChildren(element("h2", "", text), element("p", "lemma", lemma));
  if (word.dataset.rel) panel.append(syntax(word.dataset.rel));
  panel.append(detail ?? element("p", "hint", "This word has no analysis."));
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
