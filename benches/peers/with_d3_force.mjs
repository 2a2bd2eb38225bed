// Moves the circles of a CSV of x,y,radius apart with d3-force, long enough to leave no overlap. Prints the mean move.
import { readFileSync } from "node:fs";
import { forceCollide, forceSimulation, forceX, forceY } from "d3-force";

/** @typedef {{ x: number, y: number, radius: number, home: number[] }} Circle */

const [, ...lines] = readFileSync(process.argv[2], "utf8").trim().split("\n");
/** @type {Circle[]} */
const circles = lines.map((line) => line.split(",").map(Number)).map(([x, y, radius]) => ({ x, y, radius, home: [x, y] }));

const collide = forceCollide((/** @type {Circle} */ circle) => circle.radius).iterations(4);
const [across, up] = [forceX, forceY].map((force, axis) => force((/** @type {Circle} */ circle) => circle.home[axis]));
forceSimulation(circles).stop().force("x", across).force("y", up).force("collide", collide).tick(300);

const moves = circles.map(({ x, y, home }) => Math.hypot(x - home[0], y - home[1]));
console.log(moves.reduce((sum, move) => sum + move) / moves.length);
