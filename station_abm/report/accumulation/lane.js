// One policy's row in the picture: its track and figures on the left, and its queue over time on the right.
// The record has no movements, so the rolling in and the pulling out are drawn only to be followed by eye.

import { clamp } from "../player/dom.js";
import { countBy } from "./queue.js";

export const DAY = 86400;
export const SHADES = ["#ffe9a8", "#fdc05f", "#f08c3a", "#c8502b", "#7a2018"]; // from just come to long waiting
export const [INK, FAINT, CLOSED] = ["#1c2733", "#56616d", "#fbe3e0"];
const [ROLL_IN, PULL_OUT] = [240, 1500]; // seconds

export const font = (size, weight = 400) => `${weight} ${size}px system-ui, sans-serif`;
export const fill = (label, values) => label.replace(/\[(\w+)\]/g, (_, name) => values[name]);

export function timeOfDay(time) {
  const minutes = Math.floor((time % DAY) / 60);
  return [Math.floor(minutes / 60), minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

export class Lane {
  constructor(scene, queue) {
    Object.assign(this, { scene, queue, outline: queue.outline(scene.duration) });
  }

  // `room` is how many wagons the track shows, and `peak` the top of the chart: the same for all lanes.
  place({ top, height, left, split, right, room, peak }) {
    Object.assign(this, { top, height, left, split, right, room });
    this.rail = top + 24 + (height - 24) * 0.5;
    this.signal = left + (split - left) * 0.8;
    this.pitch = (this.signal - left - 6) / room;
    this.body = clamp(height * 0.22, 9, 22);
    this.x = (time) => split + 44 + (time / this.scene.duration) * (right - split - 44);
    this.y = (wagons) => top + height - 6 - (wagons / peak) * (height - 14);
    this.area = new Path2D();
    this.area.moveTo(this.x(0), this.y(0));
    for (const [time, wagons] of this.outline) this.area.lineTo(this.x(time), this.y(wagons));
    this.area.lineTo(right, this.y(0));
  }

  wagonAt(x, y, time) {
    const { gone, waiting } = this.queue.at(time);
    const place = Math.floor((this.signal - 6 - x) / this.pitch);
    const isHit = Math.abs(y - this.rail + this.body / 2) < this.body && place >= 0;
    return isHit && place < Math.min(waiting, this.room) ? gone + place : null;
  }

  draw(context, time, isClosed) {
    const now = this.queue.at(time);
    context.fillStyle = "#dfe4e9";
    context.fillRect(0, this.top, this.right + 16, 1);
    this.heading(context, now);
    context.save();
    context.beginPath();
    context.rect(this.left, this.top, this.split - this.left, this.height);
    context.clip();
    this.track(context, now, time, isClosed);
    context.restore();
    this.chart(context, time);
  }

  heading(context, now) {
    const { queue, scene, left, split } = this;
    const y = this.top + 19;
    let x = split;
    const figures = [[now.hours, "hours", "00000"], [now.trains, "trains", "000"], [now.waiting, "waiting", "000"]];
    for (const [figure, label, widest] of figures) {
      [context.font, context.fillStyle] = [font(15, 700), INK];
      x -= context.measureText(widest).width;
      context.textAlign = "left";
      context.fillText(Math.round(figure), x, y);
      [context.font, context.fillStyle, context.textAlign] = [font(12), FAINT, "right"];
      context.fillText(scene.labels[label], x - 4, y);
      x -= context.measureText(scene.labels[label]).width + 12;
    }
    [context.font, context.fillStyle, context.textAlign] = [font(15, 700), queue.colour, "left"];
    context.fillRect(left, y - 11, 12, 12);
    context.fillStyle = INK;
    const width = Math.min(context.measureText(queue.name).width, Math.max(x - left - 18, 40));
    context.fillText(queue.name, left + 18, y, width);
    [context.font, context.fillStyle] = [font(13, 600), "#1f5fa8"];
    const spare = x - left - width - 28;
    const fits = context.measureText(queue.marks).width < spare;
    context.fillText(queue.marks, fits ? left + width + 28 : left, fits ? y : y + 15);
  }

  track(context, now, time, isClosed) {
    const { queue, scene, rail, signal, pitch } = this;
    const head = signal - 6;
    context.fillStyle = INK;
    context.fillRect(this.left, rail, this.split - this.left, 2);
    this.mark(context, head - scene.size * pitch, `${scene.labels.full}: ${scene.size}`);
    if (queue.least > 1) this.mark(context, head - queue.least * pitch, queue.least, true);

    // Trains pull out one behind another, and then the wagons that are left close up to the signal.
    let [tail, front] = [Infinity, head];
    for (let train = countBy(queue.leaves, time - PULL_OUT); train < now.trains; train++) {
      const [wagons, done] = [queue.wagonsOf(train), (time - queue.leaves[train]) / PULL_OUT];
      const coupler = Math.min(head + done ** 2 * 1.5 * (this.split - this.left), tail - 30);
      this.train(context, coupler, queue.gone[train], wagons, queue.leaves[train]);
      tail = coupler - wagons * pitch;
      front = Math.min(front, tail, head - wagons * pitch * Math.min(1, 2 * (1 - done)));
    }
    for (let place = 0; place < Math.min(now.waiting, this.room); place++) {
      const waited = time - queue.arrivals[now.gone + place];
      const toRoll = Math.max(0, 1 - waited / ROLL_IN) ** 2 * (head - this.left);
      this.wagon(context, front - (place + 1) * pitch - toRoll, waited);
    }
    [context.font, context.fillStyle, context.textAlign] = [font(12), FAINT, "left"];
    if (now.slot !== undefined) context.fillText(fill(scene.labels.slot, { time: timeOfDay(now.slot) }), signal + 12, rail + 16);
    if (now.waiting > this.room) {
      [context.font, context.fillStyle] = [font(13, 700), "#c62828"];
      context.fillText(`+${now.waiting - this.room}`, this.left, rail - this.body - 5);
    }
    context.beginPath();
    context.arc(signal, rail + 11, 5.5, 0, 2 * Math.PI);
    context.fillStyle = tail < signal ? "#1a9c46" : "#c62828";
    context.fill();
    if (isClosed) {
      context.fillStyle = "#c6282822";
      context.fillRect(signal, rail - this.body - 4, this.split - signal, this.body + 4);
    }
  }

  mark(context, x, label, isLeast = false) {
    context.fillStyle = isLeast ? this.queue.colour : FAINT;
    context.fillRect(x - 1, this.rail - this.body - 5, 1.5, this.body + 21);
    [context.font, context.textAlign] = [font(12), isLeast ? "left" : "right"];
    context.fillText(label, x + (isLeast ? 4 : -4), this.rail + 16);
  }

  train(context, head, first, wagons, left) {
    const { pitch, rail, body } = this;
    const length = Math.max(pitch * 1.3, 20);
    context.fillStyle = "#111";
    context.fillRect(head, rail - body - 4, length, body + 3);
    context.fillStyle = "#ffd400";
    context.fillRect(head + length - 7, rail - body - 1, 5, body / 2);
    for (let i = 0; i < wagons; i++) this.wagon(context, head - (i + 1) * pitch, left - this.queue.arrivals[first + i]);
  }

  wagon(context, x, waited) {
    const { pitch, rail, body } = this;
    const width = pitch > 3 ? pitch - 1.5 : pitch;
    context.fillStyle = SHADES[Math.min(Math.floor((waited / this.scene.longWait) * 4), 4)];
    context.fillRect(x, rail - body - 1, width, body);
    if (pitch > 5) {
      [context.strokeStyle, context.lineWidth] = [INK, 0.6];
      context.strokeRect(x, rail - body - 1, width, body);
    }
  }

  chart(context, time) {
    const { scene, x, y, top, height } = this;
    for (let day = 0; day < scene.duration; day += DAY) {
      context.fillStyle = CLOSED;
      for (const [from, to] of scene.closed) context.fillRect(x(day + from), top + 1, x(to) - x(from), height - 7);
      context.fillStyle = "#dfe4e9";
      context.fillRect(x(day), top, 1, height - 6);
    }
    context.fillRect(x(0), y(scene.size), this.right - x(0), 1);
    [context.font, context.fillStyle, context.textAlign] = [font(11), FAINT, "right"];
    for (const wagons of y(0) - y(scene.size) > 11 ? [0, scene.size] : [scene.size]) context.fillText(wagons, x(0) - 5, y(wagons) + 4);
    context.fillStyle = `${this.queue.colour}58`;
    context.fill(this.area);
    context.save();
    context.beginPath();
    context.rect(x(0), top, x(time) - x(0), height);
    context.clip();
    context.fillStyle = this.queue.colour;
    context.fill(this.area);
    context.restore();
    context.fillStyle = "#e5451f";
    context.fillRect(x(time) - 0.75, top, 1.5, height);
  }
}
