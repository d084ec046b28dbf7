// Beside the two runs of a debrief: the score, the costliest decisions, and the loss of each.
//
// `debriefOf(Player)` adds it to a player. That must then give `showRuns(data, time)`.

import { el } from "../player/dom.js";
import { figureTiles, logRow } from "./order_desk.js";

class Verdict {
  element = el("aside", { className: "desk judgement" });
  rows = [];

  constructor(player) {
    this.player = player;
  }

  show({ labels, score, figures, sentences, decisions, costliest, refusals = [] }) {
    const most = Math.max(...decisions.map(({ loss }) => Math.abs(loss ?? 0)), 1e-9);
    const row = (decision, withBetter) => {
      if (score === null) return logRow(this.player, decision, decision.number);
      const { loss, shown, better, number } = decision;
      const cost = el("span", { className: `figure ${loss < 0 ? "gain" : "loss"}` }, shown, el("i"));
      cost.lastChild.style.width = shown ? `${(56 * Math.abs(loss)) / most}px` : 0;
      const item = logRow(this.player, decision, number, cost);
      if (withBetter && better) item.querySelector(".text").append(el("em", {}, `${labels.better}: ${better}`));
      return item;
    };
    const list = (name, title, items) => (items.length ? [el("div", { className: "log-bar" }, el("h2", {}, title)), el("ol", { className: `log ${name}` }, ...items)] : []);
    const tiles = figureTiles([...(score === null ? [] : [[labels.score, score]]), ...figures]);
    if (score !== null) tiles[0].className = "score";
    [this.decisions, this.rows] = [decisions, decisions.map((decision) => row(decision, false))];
    this.element.replaceChildren(
      el("dl", { className: "tiles" }, ...tiles),
      ...sentences.map((sentence, i) => el("p", { className: i ? "help" : "question" }, sentence)),
      ...list("costliest", labels.costliest, costliest.map((i) => row(decisions[i], true))),
      ...list("refusals", labels.violations, refusals.map((rule) => el("li", {}, rule))),
      ...list("losses", score === null ? labels.orders : labels.decisions, this.rows),
    );
  }

  draw(time) {
    const current = this.decisions?.findLastIndex(({ at }) => at <= time);
    this.rows.forEach((row, i) => row.classList.toggle("current", i === current));
  }
}

export const debriefOf = (Base) =>
  class extends Base {
    constructor(parent) {
      super(parent);
      this.verdict = new Verdict(this);
      this.parts.push(this.verdict);
      this.element.classList.add("debrief");
      this.element.append(this.verdict.element);
    }

    show(data, time = 0) {
      this.verdict.show(data);
      this.showRuns(data, time, (...scenes) => super.show(...scenes));
    }
  };
