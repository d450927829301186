// Joins the parts: the work goes to the service, and its answer goes to the pictures and the panels.
import {curvesOf, outlinesOf} from './answer.js';
import {find, html, onClick} from './dom.js';
import {clampsOf} from './elastica.js';
import {bounds} from './geometry.js';
import {allowDownloads, offerExports} from './panels/export.js';
import {OptionsPanel} from './panels/options.js';
import {Results} from './panels/results.js';
import {ShapePanel} from './panels/shape.js';
import {showProblem, toast} from './panels/status.js';
import {offerThemes} from './panels/theme.js';
import {ask, localProblem} from './service/client.js';
import {Latest} from './service/latest.js';
import {readingOf} from './service/reading.js';
import {callOf, routeOf} from './service/request.js';
import {askForToken} from './service/token.js';
import {isEditable} from './sources/editable.js';
import {EXAMPLES} from './sources/examples.js';
import {acceptFiles, contentsOf, isSolid} from './sources/files.js';
import {sizeOf, subjectsOf, toolOf, unitOf} from './sources/traits.js';
import {fittedOutline, splineOf} from './sources/tracing.js';
import {ZOOM_STEP} from './stage/gestures.js';
import {Stage} from './stage/stage.js';
import {sceneOf} from './turntable/scenes.js';
import {Turntable} from './turntable/turntable.js';
import {restored} from './work/format.js';
import {History} from './work/history.js';
import {takeLinkedWork} from './work/link.js';
import {keep, keptWork} from './work/shelf.js';
/** @import {Fields, FitAnswer, Outcome, Source, Work} from './types' */

const STEEL_BLADE = 90_000; // N·mm², the stiffness of a section of 10 × 0.8 mm

/** @type {Source} */
let source = EXAMPLES[0];
/** @type {FitAnswer | undefined} the source as the service read it, where the page cannot */
let reading;
let suitsTolerance = false; // once the reading has given a size
let isKept = true;

const route = () => routeOf(source, options.cuts);
/** @returns {Stage | Turntable} */
const picture = () => (route() === 'surface' || route() === 'cut' ? turntable : stage);
const work = () => ({source, controls: options.controls()});
const chosenOptions = () => options.read(source.kind === 'spline' ? source.yDown : reading?.y_down);

const menu = find('#example', HTMLSelectElement);
const asking = new Latest(askService, (busy) => { find('main', HTMLElement).ariaBusy = String(busy); });
const keeping = new Latest(keepWork);
const options = new OptionsPanel(changeOption);
const results = new Results(picture);
const shape = new ShapePanel(() => ({source, pieces: results.pieces}), (edited) => edit(edited, false));
const stage = new Stage(source, edit, results.listeners);
const turntable = new Turntable(results.listeners);
const history = new History(work, (step) => (step.isEdit ? edit(step.work.source, true) : resume(step.work)));

/** @param {Outcome} outcome @param {Fields} [asked] the options that it answers */
function showOutcome(outcome, asked = chosenOptions()) {
  const unit = unitOf(source, outcome.answer ?? reading);
  const tolerance = Number(asked.tolerance) || 0;
  const curves = curvesOf(outcome);
  results.show(route(), outcome, unit, tolerance);
  if (picture() === stage) stage.show(outcome, results.pieces, unit, tolerance);
  else turntable.show(sceneOf(source, reading, asked, results));
  results.reselect();
  showProblem(outcome.problem, () => asking.restart());
  options.showUnit(unit);
  options.blame(outcome.problem?.pointer);
  allowDownloads(Boolean(outcome.answer && !outcome.problem));
  find('#snap', HTMLButtonElement).disabled = Boolean(outcome.problem) || !curves || !isEditable(curves);
}

/** Shows a drawing as soon as it is read, and suits the controls to it. @param {AbortSignal} signal */
async function readSource(signal) {
  if ((source.kind !== 'file' && source.kind !== 'request') || isSolid(source)) return;
  const read = await readingOf(source, chosenOptions().units, signal);
  if (signal.aborted || !read || read === reading) return;
  reading = read;
  options.suit(bounds(outlinesOf(read).flat()).size, !suitsTolerance);
  options.showLayers([...new Set(read.paths.flatMap(({layer}) => layer ?? []))]);
  suitsTolerance = false;
  stage.showSource(source, read);
  showOutcome({});
  keeping.request();
}

/** What the page needs beside the user's options. A sheet of many paths gets fewer points a piece. */
function viewingOptions() {
  const paths = source.kind === 'spline' ? source.paths.length : reading?.paths.length ?? 1;
  const samples = {fit: paths > 100 ? 13 : paths > 1 ? 49 : 97, spline: 25, solve: 0, surface: 25, cut: 17}[route()];
  return route() === 'solve' ? {samples} : {samples, inspect: true};
}

/** @param {AbortSignal} signal */
async function askService(signal) {
  await readSource(signal);
  const asked = chosenOptions();
  const outcome = await ask(callOf(route(), source, {...asked, ...viewingOptions()}), signal);
  if (signal.aborted) return;
  showOutcome(outcome, asked);
  if (outcome.problem?.status === 401 && await askForToken(outcome.problem.detail)) asking.request();
}

async function keepWork() {
  const wasKept = isKept;
  isKept = await keep(work());
  if (wasKept && !isKept) toast('This browser cannot keep your work. Choose Save before you leave.');
}

/** @param {Source} next */
function setSource(next) {
  source = next;
  reading = undefined;
  options.showFor(subjectsOf(source, route()));
  shape.show(source);
  stage.showSource(source);
  const example = EXAMPLES.indexOf(source);
  menu.options[EXAMPLES.length].text = source.name;
  menu.selectedIndex = example < 0 ? EXAMPLES.length : example;
  keeping.request();
}

/** A change to what is on the stage. @param {Source} next @param {boolean} continued from the last change */
function edit(next, continued) {
  const isOtherKind = next.kind !== source.kind || next.name !== source.name;
  const changesRoute = routeOf(next, options.cuts) !== route();
  if (!continued) history.note(!isOtherKind);
  setSource(next);
  if (changesRoute) showOutcome({});
  if (isOtherKind) asking.restart();
  else asking.request();
}

/** Another source, or the same one for another task. @param {Source} next @param {boolean} keepsTolerance */
function open(next, keepsTolerance) {
  setSource(next);
  suitsTolerance = !keepsTolerance;
  options.suit(sizeOf(next), keepsTolerance);
  showOutcome({});
  results.select(next.kind === 'clamps' ? 0 : null, false); // the shape of least energy stands out
  find(`#tool [value=${toolOf(next)}]`, HTMLInputElement).checked = true;
  picture().frame();
  asking.restart();
}

/** @param {Source} next */
function openNew(next) {
  history.note(false);
  options.startDrawing(options.cuts && toolOf(next) === 'edit');
  open(next, toolOf(next) !== 'edit');
}

/** @param {Work} earlier */
function resume(earlier) {
  options.restore(earlier.controls);
  open(earlier.source, true);
}

/** @param {string} name of the control @param {boolean} settled */
function changeOption(name, settled) {
  if (name === 'task' || name === 'units') return open(source, name === 'task');
  if (name === 'blade.length' && !results.selectedPiece) results.select(0, true);
  keeping.request();
  if (name === 'feed_rate') return undefined; // it changes only downloads
  return settled ? asking.restart() : asking.request();
}

/** Each tool goes back to what it last worked on. Clamps take up the selected blade, if there is one.
 * @param {string} tool */
function chooseTool(tool) {
  if (tool === 'draw' || tool === toolOf(source)) return;
  const piece = results.selectedPiece?.piece;
  if (tool === 'clamps' && piece) {
    const up = (source.kind === 'spline' ? source.yDown : reading?.y_down) ? -1 : 1;
    const poses = clampsOf(piece).map(({point, angle}) => ({point: [point[0], up * point[1]], angle: up * angle}));
    openNew({kind: 'clamps', name: 'Blade', poses, length: Number((piece.blade ?? piece).length.toPrecision(10))});
    return;
  }
  const earlier = history.latest((each) => toolOf(each.source) === tool);
  if (!earlier) {
    openNew(EXAMPLES.find((example) => toolOf(example) === tool) ?? source);
    return;
  }
  history.note(false);
  resume(earlier);
}

/** Makes the fit the design. */
async function snap() {
  const snapped = source;
  const outcome = await ask(callOf('fit', source, {...chosenOptions(), beziers: true, inspect: true, samples: 0}));
  const answer = curvesOf(outcome);
  if (source !== snapped) return;
  if (outcome.problem || !answer) showProblem(outcome.problem);
  else edit({...splineOf(source.name, answer, fittedOutline), unitless: unitOf(source, answer) !== 'mm'}, false);
}

/** @param {File} file */
async function openFile(file) {
  const contents = await contentsOf(file);
  if (contents.saved) {
    const saved = restored(contents.saved);
    history.note(false);
    resume(saved);
  } else if (contents.fields) {
    /** @type {Source} */
    const whole = {kind: 'request', name: file.name, fields: contents.fields};
    history.note(false);
    const fields = options.adopt(whole.fields, (cuts) => subjectsOf(whole, routeOf(whole, cuts)));
    open({...whole, fields}, Boolean(fields.curve && !options.cuts) || 'tolerance' in whole.fields);
  } else {
    openNew({kind: 'file', name: file.name, file: contents.file});
  }
}

/** The work in hand stays one Undo away. */
async function openLink() {
  const linked = await takeLinkedWork();
  if (!linked) return;
  history.note(false);
  resume(linked);
}

/** @param {string} title @returns {(error: Error) => void} */
const reportAs = (title) => (error) => {
  void asking.idle.then(() => showProblem(localProblem(title, error.message)));
};

menu.append(...EXAMPLES.map(({name}) => html('option', {}, name)), html('option', {hidden: '', disabled: ''}));
menu.addEventListener('change', () => openNew(EXAMPLES[menu.selectedIndex]));
find('#tool', HTMLElement).addEventListener('change', () => chooseTool(find('#tool :checked', HTMLInputElement).value));
acceptFiles((file) => openFile(file).catch(reportAs(`${file.name} cannot be opened`)));
window.addEventListener('hashchange', () => openLink().catch(reportAs('The link cannot be opened')));
onClick('#snap', snap);
onClick('#zoom-in', () => picture().zoom(ZOOM_STEP));
onClick('#zoom-out', () => picture().zoom(1 / ZOOM_STEP));
onClick('#zoom-all', () => picture().frame());
onClick('#skip', () => find(picture() === stage ? '#canvas' : '#turntable', SVGSVGElement).focus());
onClick('#steel', () => options.enter('blade.stiffness', STEEL_BLADE));
offerExports(work, (output) => callOf(route(), source, chosenOptions(), output));
offerThemes();

const kept = await keptWork();
if (kept) resume(kept);
else open(source, false);
await openLink().catch(reportAs('The link cannot be opened'));
