// Beside the two runs of a debrief: the score, the costliest decisions, and the loss of each.

import { el } from "station_abm/common/dom.js";
import { figureTiles, logHeading, logRow } from "station_abm/training/log.js";

const LONGEST_BAR_PX = 56;

/**
 * The panel of a debrief, as `report/training/debrief.py` describes it. Training records keep those for ever,
 * so every field that any release wrote must still be read. An unfinished attempt has no `score` or `par`.
 */
export class Verdict {
  element = el("aside", { className: "desk judgement" });

  /** Takes the place of a player's panel. */
  constructor(player) {
    this.playhead = player.playhead;
    player.setPanel(this);
    player.element.classList.add("debrief");
  }

  /** Shows a debrief. */
  show(debrief) {
    const { labels, decisions, refusals = [] } = debrief;
    this.debrief = debrief;
    this.isJudged = debrief.score !== null;
    this.greatestLoss = Math.max(...decisions.map((decision) => Math.abs(decision.loss ?? 0)), 1e-9);
    this.rows = decisions.map((decision) => this.#row(decision));
    const costliestRows = debrief.costliest.map((index) => this.#rowWithBetter(decisions[index]));
    const refusalRows = refusals.map((rule) => el("li", {}, rule));

    this.element.replaceChildren(this.#tiles());
    for (const [index, sentence] of debrief.sentences.entries()) {
      this.element.append(el("p", { className: index === 0 ? "question" : "help" }, sentence));
    }
    this.#addList("costliest", labels.costliest, costliestRows);
    this.#addList("refusals", labels.violations, refusalRows);
    this.#addList("losses", this.isJudged ? labels.decisions : labels.orders, this.rows);
  }

  draw(timeS) {
    const current = this.debrief.decisions.findLastIndex((decision) => decision.at <= timeS);
    for (const [index, row] of this.rows.entries()) row.classList.toggle("current", index === current);
  }

  #tiles() {
    const { labels, score, figures } = this.debrief;
    const tiles = el("dl", { className: "tiles" }, ...figureTiles(figures));
    if (this.isJudged) {
      const [scoreTile] = figureTiles([[labels.score, score]]);
      scoreTile.className = "score";
      tiles.prepend(scoreTile);
    }
    return tiles;
  }

  #addList(className, title, rows) {
    if (!rows.length) return;
    this.element.append(logHeading(title), el("ol", { className: `log ${className}` }, ...rows));
  }

  #row(decision) {
    const loss = this.isJudged ? this.#lossFigure(decision) : null;
    return logRow(this.playhead, decision.number, decision, loss);
  }

  #rowWithBetter(decision) {
    const row = this.#row(decision);
    if (decision.better) {
      const better = el("em", {}, `${this.debrief.labels.better}: ${decision.better}`);
      row.querySelector(".text").append(better);
    }
    return row;
  }

  /** A decision's loss or gain over a bar of its size. `shown` is empty if it rounds to nothing. */
  #lossFigure({ loss, shown }) {
    const bar = el("i");
    const widthPx = shown ? (LONGEST_BAR_PX * Math.abs(loss)) / this.greatestLoss : 0;
    bar.style.width = `${widthPx}px`;
    return el("span", { className: loss < 0 ? "figure gain" : "figure loss" }, shown, bar);
  }
}
