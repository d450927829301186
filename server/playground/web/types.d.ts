// The API's types are generated from api/openapi.yaml by `npm run types`.
import type {components} from '../../../api/clients/javascript/types/openapi';

type Schemas = components['schemas'];
export type FitRequest = Schemas['FitRequest'];
export type FitAnswer = Schemas['FitAnswer'];
export type SolveAnswer = Schemas['SolveAnswer'];
export type SurfaceAnswer = Schemas['SurfaceAnswer'];
export type CutAnswer = Schemas['CutAnswer'];
export type Block = Schemas['Block'];
export type Section = Schemas['Section'];
export type Piece = Schemas['Piece'];
export type Clamp = Schemas['Clamp'];
export type Problem = Schemas['Problem'];

export type Point = readonly number[];
export type Pose = {point: Point, angle: number};

/** Cubic Béziers end to end: every third point is a node. A closed one ends on its first point. */
export type Outline = {points: Point[], closed: boolean, name?: string, layer?: string, colour?: string};

/** Outlines with handles. `yDown` and `unitless` come from the file that they were traced from, if any. */
export type Spline = {kind: 'spline', name: string, paths: Outline[], yDown?: boolean, unitless?: boolean};

/** `angles` are those at the start and at the end, or null where the end is free. */
export type Batten = {kind: 'batten', name: string, points: Point[], closed: boolean, angles: (number | null)[]};

/** A length that is no number is kept as it was typed, for the service to refuse. */
export type Clamps = {kind: 'clamps', name: string, poses: Pose[], length: number | string};

/** A drawing or a model, which only the service can read. */
export type Upload = {kind: 'file', name: string, file: File};

/** A JSON request for a curve or a surface, with the fields that no control has taken over. */
export type Design = {kind: 'request', name: string, fields: Fields, millimetres?: boolean};

/** What the user works on. It is never changed in place, so that undo can keep it. */
export type Source = Spline | Batten | Clamps | Upload | Design;

/** What the form of options holds, by the names of its controls. */
export type Controls = Record<string, string | boolean | string[]>;

/** All that is saved, linked to and undone. */
export type Work = {source: Source, controls: Controls};

/** The route that the work goes to. */
export type Route = 'fit' | 'spline' | 'solve' | 'surface' | 'cut';

/** Request fields by their dotted names, such as "limits.stable". */
export type Fields = Record<string, unknown>;

/** An answer, a problem, or a problem with the best attempt. */
export type Outcome = {
  answer?: FitAnswer | SolveAnswer | SurfaceAnswer | CutAnswer, problem?: Problem, milliseconds?: number,
};

/** A line of the table. `index` counts from 0, and names it in every view. */
export type Row = {index: number, colour: 'even' | 'odd'};

/** A piece among those of all paths or strips, with the samples that `inspect` gives. */
export type Shown = Row & {
  piece: Piece, path: string, pathIndex: number, pathLength: number,
  points: Point[], angles: number[], curvatures: number[], deviations: number[],
  swept?: {section: Section, strip: number, place: number},
};

export type ShownBlock = Row & {block: Block};

/** A row, and perhaps one of its piece's samples, that the user points at. */
export type Spot = {index: number, sample?: number};

/** A place on the drawing that the service has something to say about. */
export type Mark = {kind: string, point: Point};

/** A point that can be dragged. One with an `anchor` is joined to it by an arm. */
export type Grip = {point: Point, shape: 'node' | 'handle' | 'duck', label: string, anchor?: Point};

/** The grips of a source, and what each gesture makes of it. Null is no change. */
export type Editable = {
  grips: Grip[],
  moved(index: number, to: Point, alone: boolean): Source,
  addedAfter?(index: number): Source,
  addedNear?(point: Point, reach: number): Source | null,
  removed?(index: number): Source | null,
};

/** What the views tell the page. */
export type Listeners = {
  onSpot(spot: Spot | null): void,
  onSelect(index: number | null): void,
};
