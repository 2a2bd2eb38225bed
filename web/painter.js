// Follows the drawings of crates/web/src/drawing.rs on a 2D canvas.

const [BEGIN, MOVE, LINE, QUADRATIC, CUBIC, ARC, CLOSE, FILL, STROKE, TEXT, PICTURE] = Array(11).keys();
/** Of the size of the text. */
const HALO_SHARE = 0.25;

/**
 * @param {OffscreenCanvasRenderingContext2D} context
 * @param {Float32Array} numbers
 * @param {ImageBitmap[]} pictures
 */
export function paint(context, numbers, pictures) {
  let at = 0;
  const next = () => numbers[at++];
  const color = () => `rgb(${next()} ${next()} ${next()} / ${next()})`;
  const text = () => {
    const [x, y, align, size, width] = [next(), next(), next(), next(), next()];
    context.font = `${next() ? "bold " : ""}${size}px sans-serif`;
    [context.fillStyle, context.strokeStyle, context.lineWidth] = [color(), color(), HALO_SHARE * size];
    const words = String.fromCodePoint(...Array.from({ length: next() }, next));
    const left = x - align * Math.min(context.measureText(words).width, width);
    context.strokeText(words, left, y, width);
    context.fillText(words, left, y, width);
  };
  const picture = () => {
    const [index, left, top, width, height] = [next(), next(), next(), next(), next()];
    context.save();
    context.beginPath();
    context.rect(next(), next(), next(), next());
    context.clip();
    context.drawImage(pictures[index], left, top, width, height);
    context.restore();
  };
  context.lineJoin = "round";
  while (at < numbers.length) {
    const step = next();
    if (step === LINE) context.lineTo(next(), next());
    else if (step === MOVE) context.moveTo(next(), next());
    else if (step === BEGIN) context.beginPath();
    else if (step === QUADRATIC) context.quadraticCurveTo(next(), next(), next(), next());
    else if (step === CUBIC) context.bezierCurveTo(next(), next(), next(), next(), next(), next());
    else if (step === ARC) context.arc(next(), next(), next(), next(), next());
    else if (step === CLOSE) context.closePath();
    else if (step === TEXT) text();
    else if (step === PICTURE) picture();
    else if (step === FILL) {
      context.fillStyle = color();
      context.fill();
    } else if (step === STROKE) {
      [context.strokeStyle, context.lineWidth, context.lineCap] = [color(), next(), next() ? "round" : "butt"];
      context.stroke();
    }
  }
}
