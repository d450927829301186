/** @import {Design, Point, Source, Spline} from '../types' */

/** @param {string} text "x,y x,y …" @returns {Point[]} */
const pointsOf = (text) => text.split(' ').map((pair) => pair.split(',').map(Number));

/** @param {string} name @param {string} text @returns {Spline} */
function spline(name, text) {
  const points = pointsOf(text);
  return {kind: 'spline', name, paths: [{points, closed: String(points[0]) === String(points.at(-1))}]};
}

/** @param {string} name @param {(u: number, v: number) => Point} pointAt for u and v in [0, 1] @returns {Design} */
function surface(name, pointAt) {
  const places = Array.from({length: 21}, (_, i) => i / 20);
  const points = places.map((u) => places.map((v) => pointAt(u, v).map((x) => Number(x.toFixed(2)))));
  return {kind: 'request', name, fields: {surface: {type: 'grid', points}}, millimetres: true};
}

const {cos, sin, PI} = Math;

/** @type {Source[]} */
export const EXAMPLES = [
  spline('Chaise longue',
    '0,250 70,262 110,190 160,120 210,50 270,20 350,60 410,90 450,150 520,130 590,110 610,20 720,10'),
  spline('One Bézier', '0,0 60,200 340,260 400,40'),
  spline('Loop', '0,0 170,0 380,110 380,220 380,320 240,320 240,220 240,110 450,0 620,0'),
  spline('Hull section', '0,300 10,220 30,150 130,120 230,90 280,70 300,0 320,70 370,90 470,120 570,150 590,220 600,300'),
  spline('Guitar body',
    '0,0 0,110 50,185 140,185 225,185 245,115 305,115 345,115 360,138 400,138 465,138 490,75 490,0 ' +
    '490,-75 465,-138 400,-138 360,-138 345,-115 305,-115 245,-115 225,-185 140,-185 50,-185 0,-110 0,0'),
  {kind: 'batten', name: 'Batten', points: pointsOf('0,40 220,190 480,210 720,70 960,40 1200,170'), closed: false, angles: [null, null]},
  {kind: 'clamps', name: 'Blade in clamps', poses: [{point: [0, 0], angle: 0.2}, {point: [560, 0], angle: -0.1}], length: 700},
  surface('Façade panel', (u, v) => [3000 * u, 2000 * v, 170 * sin(8 * u + 2 * v) * cos(5 * v) + 70 * sin(9 * v + 3 * u * u)]),
  surface('Twisted column', (u, v) => {
    const radius = 500 * (1 + 0.2 * sin(5 * u)) * (1 + 0.12 * cos(3 * PI * v + 4 * u));
    return [radius * cos(PI * v), -radius * sin(PI * v), 2000 * u];
  }),
];
