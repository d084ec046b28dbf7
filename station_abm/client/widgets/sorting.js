// The widget of the Walkthrough: a sorting's player, with the editor of its plan.

import { PlanEditor } from "station_abm/sorting/plan_editor.js";
import { SortingPlayer } from "station_abm/sorting/sorting_player.js";
import { followTrait, sendInTrait } from "station_abm/widgets/traits.js";

/** Shows the player. The same run keeps its playhead, and an edited one opens at the step that changed. */
export function render({ model, el: parent }) {
  const player = new SortingPlayer(parent);
  const editor = new PlanEditor(player, (rows) => sendInTrait(model, "edit", { rows }));
  let shownRun = null;
  followTrait(model, "shown", ({ scene, rival, run, editor: plan }) => {
    const editedStepS = scene.steps[editor.editedStepIn(plan.rows) - 1]?.start ?? 0;
    player.show(scene, run === shownRun ? player.playhead.timeS : editedStepS, rival);
    shownRun = run;
    editor.show(plan);
  });
  return () => player.close();
}
