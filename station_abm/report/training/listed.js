// A board whose answers are listed, and two players of any kind on one clock.

import { el } from "../player/dom.js";
import { Playhead } from "../player/playhead.js";
import { boardOf } from "./order_desk.js";

// The board then draws `marks` on its picture, and calls `pointAt` for a click there.
export const listedBoardOf = (Base) =>
  class extends boardOf(Base) {
    form = el("div", { className: "answers" });
    alarm = el("div", { className: "alarm", role: "alert", hidden: true });
    inHand = null; // the index of an answer

    constructor(parent, send) {
      super(parent, send);
      this.element.querySelector("canvas").parentElement.append(this.alarm);
      const turn = (by) => () => this.takeUp(((this.inHand ?? (by > 0 ? -1 : 0)) + by + this.options.length) % this.options.length);
      Object.assign(this.keys, { ArrowUp: turn(-1), ArrowDown: turn(1) });
      for (let i = 0; i < 9; i++) this.keys[String(i + 1)] = () => this.takeUp(i);
    }

    get options() {
      return this.view.question.options;
    }

    ask({ options, facts }, isSame) {
      this.buttons = options.map(({ choice, text, detail }, i) => {
        const onpointermove = (event) => (event.movementX || event.movementY) && !this.playing && i !== this.inHand && this.takeUp(i);
        const onclick = (event) => {
          if (event.detail > 1) return; // the second half of a double click would answer the next question
          this.select(i);
          this.act("order", choice);
        };
        const face = [el("kbd", {}, i < 9 ? String(i + 1) : ""), el("span", {}, text, el("small", {}, detail))];
        return el("button", { type: "button", className: "option", onclick, onpointermove }, ...face);
      });
      this.form.replaceChildren(...this.buttons, ...facts.map((fact) => el("p", {}, fact)));
      this.select(isSame ? this.inHand : null);
      if (!isSame) this.mark({});
    }

    select(index) {
      this.inHand = index;
      this.buttons.forEach((button, i) => (button.ariaPressed = i === index));
    }

    takeUp(index) {
      if (!this.options[index] || this.isBusy) return;
      this.select(index);
      this.catchUp();
      this.act("preview", this.choice());
    }

    // The first click on a thing chooses an answer about it, and the second gives it.
    pointAt(isAbout) {
      if (this.inHand !== null && isAbout(this.options[this.inHand])) this.give();
      else this.takeUp(this.options.findIndex(isAbout));
    }

    choice() {
      return this.options[this.inHand]?.choice;
    }

    take(choice) {
      this.select(this.options.findIndex((option) => option.choice === choice));
    }

    mark(reply) {
      this.marks = reply;
      Object.assign(this.alarm, { hidden: reply.kind !== "refused", textContent: reply.kind === "refused" ? reply.text : "" });
      this.redraw();
    }
  };

// Par above and the trainee below. Each shows only its picture, and follows this playhead.
export const twinsOf = (Single) =>
  class extends Playhead {
    constructor(parent) {
      super();
      this.panes = [0, 1].map(() => el("div", { className: "twin" }));
      this.twins = this.panes.map((pane) => new Single(pane));
      this.names = this.panes.map((pane) => pane.appendChild(el("b", { className: "twin-name" })));
      for (const twin of this.twins) document.removeEventListener("keydown", twin.onKey);
      [this.speed, this.speeds] = [this.twins[1].speed, this.twins[1].speeds];
      this.parts.push({ draw: (time) => this.shown?.forEach((twin) => twin.seek(time)) });
      this.mount(parent, el("div", { className: "pictures twins" }, ...this.panes));
    }

    showRuns({ own, par, labels }, time) {
      this.panes[0].hidden = !par;
      [this.names[0].textContent, this.names[1].textContent] = [labels.par, labels.you];
      if (par) this.twins[0].show(par);
      this.twins[1].show(own);
      this.shown = this.twins.slice(par ? 0 : 1);
      [this.labels, this.duration, this.playing] = [this.twins[1].labels, this.twins[1].duration, false];
      this.transport.show();
      this.seek(time);
    }

    close() {
      this.twins.forEach((twin) => twin.close());
      super.close();
    }

    clock(time) {
      return this.twins[1].clock(time);
    }

    sentence(time) {
      return this.twins[1].sentence(time).replaceAll("\n", " ");
    }

    stops() {
      return this.verdict.decisions.map(({ at }) => at);
    }

    lanes() {
      return this.shown.flatMap((twin) => twin.lanes());
    }
  };
