// How a widget talks to its Python side: through the traits of anywidget's `model`.

/** Calls `show(value)` with a trait's value now, and again each time that Python changes it. */
export function followTrait(model, trait, show) {
  const showValue = () => show(model.get(trait));
  showValue();
  model.on(`change:${trait}`, showValue);
}

/** Sends a message in a trait. The time in it makes the same message count again. */
export function sendInTrait(model, trait, message) {
  model.set(trait, { ...message, at: Date.now() });
  model.save_changes();
}
