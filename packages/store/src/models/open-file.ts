import { inSlices, readStepInSteps, type StepFile } from "#formats";
import { ModelState } from "#model";

/** Revision 1 of a STEP file. Other requests are served while it is read. */
export async function openFile(
  bytes: Uint8Array,
  encoding: string | undefined,
  earlier?: readonly StepFile[],
): Promise<ModelState> {
  const file = await inSlices(readStepInSteps(bytes, { encoding, earlier }));
  const state = await inSlices(ModelState.openInSteps(file));
  await inSlices(state.indexClasses());
  return state;
}
