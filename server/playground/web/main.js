// Joins the parts: a source and options go to the service, and its answer goes to the stage and the panels.
import {curvesOf, outlinesOf, piecesOf, sectionsOf, surfaceOf} from './answer.js';
import {find, html, onClick} from './dom.js';
import {bounds} from './geometry.js';
import {allowDownloads, offerExports} from './panels/export.js';
import {OptionsPanel} from './panels/options.js';
import {Plot} from './panels/plot.js';
import {showProblem, showSummary} from './panels/status.js';
import {Table} from './panels/table.js';
import {offerThemes} from './panels/theme.js';
import {fit, localProblem} from './service/client.js';
import {Latest} from './service/latest.js';
import {fitCall} from './service/request.js';
import {askForToken} from './service/token.js';
import {EXAMPLES} from './sources/examples.js';
import {acceptFiles, requestFields} from './sources/files.js';
import {ZOOM_STEP} from './stage/gestures.js';
import {Stage} from './stage/stage.js';
import {boxOf, pointsIn} from './turntable/space.js';
import {Turntable} from './turntable/turntable.js';
/** @import {Outcome, Source, Spot} from './types' */

const SAMPLES = {spline: 97, sketch: 97, file: 49, surface: 25}; // a piece; a file may have thousands
const UNDO_STEPS = 100;

/** @type {Source} */
let source = EXAMPLES[0];
/** @type {Source[]} */
let earlier = [];
let sizeIsKnown = false;

const menu = find('#example', HTMLSelectElement);
const fitting = new Latest(refit, (busy) => { find('main', HTMLElement).ariaBusy = String(busy); });
const options = new OptionsPanel((settled) => (settled ? fitting.restart() : fitting.request()));
const stage = new Stage(edit, showSpot);
const turntable = new Turntable(showSpot);
const plot = new Plot(showSpot);
const table = new Table(showSpot);

const picture = () => (source.kind === 'surface' ? turntable : stage);

/** @param {Spot | null} spot */
function showSpot(spot) {
  for (const view of [picture(), plot, table]) view.showSpot(spot);
}

/** @param {Outcome} outcome */
function showOutcome(outcome, tolerance = 0) {
  const surface = surfaceOf(outcome), pieces = surface ? sectionsOf(surface) : piecesOf(curvesOf(outcome));
  showSpot(null);
  if (source.kind === 'surface') turntable.showSweep(surface, pieces, outcome.problem?.location);
  else stage.showFit(curvesOf(outcome), pieces);
  plot.show(pieces, tolerance);
  table.show(pieces);
  showSummary(outcome, pieces);
  showProblem(outcome.problem, () => fitting.restart());
  options.blame(outcome.problem?.pointer);
  allowDownloads(Boolean(outcome.answer && !outcome.problem));
}

/** Only the service can read a file, so a rough fit finds the size that its tolerance should suit.
 * @param {AbortSignal} signal */
async function measureFile(signal) {
  const answer = curvesOf(await fit(fitCall(source, {method: 'fast', inspect: true, samples: 2}), signal));
  if (signal.aborted || !answer) return;
  options.suit(bounds(outlinesOf(answer).flat()).size, 'fields' in source);
  sizeIsKnown = true;
}

/** @param {AbortSignal} signal */
async function refit(signal) {
  if (!sizeIsKnown) await measureFile(signal);
  const chosen = options.read();
  const outcome = await fit(fitCall(source, {...chosen, inspect: true, samples: SAMPLES[source.kind]}), signal);
  if (signal.aborted) return;
  showOutcome(outcome, Number(chosen.tolerance) || 0);
  if (outcome.problem?.status === 401 && await askForToken(outcome.problem.detail)) fitting.request();
}

/** @param {Source} next @param {boolean} undoable */
function setSource(next, undoable) {
  if (undoable) earlier = [...earlier.slice(1 - UNDO_STEPS), source];
  source = next;
  options.showFor(source.kind === 'surface' ? 'surface' : 'curve');
  if (source.kind === 'surface') turntable.showDesign(pointsIn(source.fields.surface));
  else stage.showSource(source);
  find('#undo', HTMLButtonElement).disabled = !earlier.length;
  const example = EXAMPLES.findIndex(({name}) => source.kind !== 'file' && name === source.name);
  menu.options[EXAMPLES.length].text = source.name;
  menu.selectedIndex = example < 0 ? EXAMPLES.length : example;
}

/** A change to the drawing that is on the stage. @param {Source} next @param {boolean} continued */
function edit(next, continued) {
  if (next === source) return;
  const wasFile = source.kind === 'file';
  setSource(next, !continued);
  sizeIsKnown = true;
  if (wasFile) fitting.restart();
  else fitting.request();
}

/** Another drawing. @param {Source} next */
function open(next, undoable = true, keepsTolerance = false) {
  setSource(next, undoable);
  showOutcome({});
  sizeIsKnown = next.kind !== 'file';
  if (next.kind === 'surface') options.suit(boxOf(pointsIn(next.fields.surface).flat()).size, keepsTolerance);
  else if (next.kind !== 'file') options.suit(bounds(next.points).size);
  find('#tool [value=edit]', HTMLInputElement).checked = true;
  picture().frame();
  fitting.restart();
}

/** @param {File} file */
async function openFile(file) {
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes) return showProblem(localProblem('Unreadable file', `The browser could not read ${file.name}.`));
  const fields = requestFields(bytes);
  options.showFor(fields?.surface ? 'surface' : 'curve');
  if (fields?.surface) return open({kind: 'surface', name: file.name, fields: options.adopt(fields)}, true, 'tolerance' in fields);
  return open({kind: 'file', name: file.name, bytes, ...(fields && {fields: options.adopt(fields)})});
}

function undo() {
  const previous = earlier.pop();
  if (!previous) return;
  if ('points' in previous && previous.name === source.name) edit(previous, true);
  else open(previous, false);
}

menu.append(...EXAMPLES.map(({name}) => html('option', {}, name)), html('option', {hidden: '', disabled: ''}));
menu.addEventListener('change', () => open(EXAMPLES[menu.selectedIndex]));
acceptFiles(openFile);
onClick('#undo', undo);
onClick('#zoom-in', () => picture().zoom(ZOOM_STEP));
onClick('#zoom-out', () => picture().zoom(1 / ZOOM_STEP));
onClick('#zoom-all', () => picture().frame());
window.addEventListener('keydown', (event) => {
  const typing = event.target instanceof HTMLElement && event.target.matches('[inputmode], dialog *');
  if (event.key === 'z' && (event.ctrlKey || event.metaKey) && !typing) undo();
});
offerExports(() => [source, options.read()]);
offerThemes();
open(source, false);
