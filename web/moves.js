// A pan and a zoom that the view in hand does not have yet.

/** @type {Move} */
export const STILL = { factor: 1, center: [0, 0] };

/** @param {Move} move */
export function isStill(move) {
  return move.factor === 1 && move.center[0] === 0 && move.center[1] === 0;
}

/**
 * @param {number} number
 * @param {number} least
 * @param {number} greatest
 */
export function clamped(number, least, greatest) {
  return Math.max(least, Math.min(greatest, number));
}

/**
 * The move after a gesture that zooms, and takes one point to another. Both are px from the centre of a panel.
 * @param {Move} move
 * @param {number} zoom
 * @param {Point} from
 * @param {Point} to
 * @param {Limits} [limits]
 * @returns {Move}
 */
export function movedOn(move, zoom, from, to, limits) {
  const factor = limits ? clamped(move.factor * zoom, limits.factors[0], limits.factors[1]) : move.factor * zoom;
  const center = move.center.map((px, axis) => px + from[axis] / move.factor - to[axis] / factor);
  if (!limits) return { factor, center };
  return { factor, center: center.map((px, axis) => clamped(px, limits.least[axis], limits.greatest[axis])) };
}

/**
 * What is left of a move once part of it is done.
 * @param {Move} move
 * @param {Move} done
 * @returns {Move}
 */
export function remainder(move, done) {
  return {
    factor: move.factor / done.factor,
    center: move.center.map((px, axis) => (px - done.center[axis]) * done.factor),
  };
}

/**
 * One that runs along a straight line on the screen, with a `share` from 0 to 1.
 * @param {Move} start
 * @param {Move} end
 * @param {number} share
 * @returns {Move}
 */
export function partWay(start, end, share) {
  const factor = 1 / ((1 - share) / start.factor + share / end.factor);
  return { factor, center: start.center.map((px, axis) => px + share * (end.center[axis] - px)) };
}

/**
 * Draws each panel of a picture where the move takes it. The picture has a `margin` of px on every side.
 * @param {CanvasRenderingContext2D} context
 * @param {ImageBitmap} picture
 * @param {Shown} view
 * @param {Move} move
 * @param {number} ratio
 * @param {number} margin
 */
export function drawMoved(context, picture, view, move, ratio, margin) {
  const spare = Math.round(margin * ratio);
  for (const panel of view.panels) {
    const [left, top, width, height] = panel.map((px) => Math.round(px * ratio));
    context.save();
    context.beginPath();
    context.rect(left, top, width, height);
    context.clip();
    context.translate(left + width / 2, top + height / 2);
    context.scale(move.factor, move.factor);
    context.translate(-move.center[0] * ratio, -move.center[1] * ratio);
    const [across, down] = [width + 2 * spare, height + 2 * spare];
    context.drawImage(picture, left, top, across, down, -across / 2, -down / 2, across, down);
    context.restore();
  }
}
