// The API's types are generated from api/openapi.yaml by `npm run types`.
import type {components} from '../../../api/clients/javascript/types/openapi';

export type FitRequest = components['schemas']['FitRequest'];
export type FitAnswer = components['schemas']['FitAnswer'];
export type SurfaceAnswer = components['schemas']['SurfaceAnswer'];
export type Section = components['schemas']['Section'];
export type Piece = components['schemas']['Piece'];
export type Problem = components['schemas']['Problem'];

export type Point = readonly number[];

/** Cubic Béziers end to end: every third point is a node. A closed one ends on its first point. */
export type Spline = {kind: 'spline', name: string, points: Point[], closed: boolean};
export type Sketch = {kind: 'sketch', name: string, points: Point[], closed: boolean};
/** For a JSON request, `fields` are those that no control has taken over, and are sent in place of the bytes. */
export type Upload = {kind: 'file', name: string, bytes: ArrayBuffer, fields?: Fields};

/** A JSON request for a surface, with the fields that no control has taken over. */
export type Design = {kind: 'surface', name: string, fields: Fields};

/** What is being fitted. It is never changed in place, so that undo can keep it. */
export type Source = Spline | Sketch | Upload | Design;

/** Request fields by their dotted names, such as "limits.stable". */
export type Options = Record<string, string | number | boolean>;

/** The same, with values as a file gave them. */
export type Fields = Record<string, unknown>;

/** An answer, a problem, or a problem with the best attempt. */
export type Outcome = {answer?: FitAnswer | SurfaceAnswer, problem?: Problem, milliseconds?: number};

/** A piece among those of all paths or strips, with the samples that `inspect` gives. */
export type Shown = {
  piece: Piece, index: number, path: string, pathLength: number, colour: 'even' | 'odd',
  points: Point[], angles: number[], curvatures: number[], deviations: number[],
  swept?: {section: Section, strip: number, place: number},
};

/** A piece, and perhaps one of its samples, that the user points at. */
export type Spot = {shown: Shown, sample?: number};
