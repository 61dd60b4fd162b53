// Paints a chart's moving marks on a bare canvas, which is many times quicker than SVG.

const ARRAY_TYPES = { f4: Float32Array, f8: Float64Array, u1: Uint8Array };
const DASH_PATTERNS = { solid: [], dash: [7, 5], dot: [2, 4], dashdot: [8, 4, 2, 4] };
const OUTLINES = {
  square: [[-0.9, -0.9], [0.9, -0.9], [0.9, 0.9], [-0.9, 0.9]],
  diamond: [[0, -1.25], [1.25, 0], [0, 1.25], [-1.25, 0]],
  "triangle-up": [[0, -1.25], [1.15, 0.8], [-1.15, 0.8]],
  "triangle-down": [[0, 1.25], [1.15, -0.8], [-1.15, -0.8]],
  star: Array.from({ length: 10 }, (_, i) => {
    const reach = i % 2 ? 0.55 : 1.4;
    return [reach * Math.sin((i * Math.PI) / 5), -reach * Math.cos((i * Math.PI) / 5)];
  }),
};
const MOST_MARKERS_ON_A_LINE = 32;

function unpack({ dtype, bdata, shape }) {
  const text = atob(bdata);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return { values: new ARRAY_TYPES[dtype](bytes.buffer), shape: shape.split(",").map(Number) };
}

function unpackLayer(layer) {
  return Object.fromEntries(
    Object.entries(layer).map(([name, value]) => [name, value?.bdata === undefined ? value : unpack(value)]),
  );
}

// An array with more than one axis has one row per frame, or a single row for all of them.
function atFrame({ values, shape }, frame) {
  if (shape.length === 1 || shape[0] === 1) return values;
  const length = values.length / shape[0];
  return values.subarray(frame * length, (frame + 1) * length);
}

function traceSymbol(pen, symbol, x, y, radius) {
  const outline = OUTLINES[symbol];
  if (outline) {
    outline.forEach(([dx, dy], i) => pen[i ? "lineTo" : "moveTo"](x + dx * radius, y + dy * radius));
    pen.closePath();
  } else {
    pen.moveTo(x + radius, y);
    pen.arc(x, y, radius, 0, 2 * Math.PI);
  }
}

function paintLine(pen, layer, { xs, ys, count }) {
  pen.beginPath();
  let joined = false;
  for (let i = 0; i < count; i++) {
    const drawable = Number.isFinite(xs[i] + ys[i]);
    if (drawable) pen[joined ? "lineTo" : "moveTo"](xs[i], ys[i]);
    joined = drawable;
  }
  pen.stroke();
  if (!layer.symbol || !count) return;
  pen.beginPath();
  const stride = Math.ceil(xs.length / MOST_MARKERS_ON_A_LINE);
  for (let i = 0; i < count - 1; i += stride) traceSymbol(pen, layer.symbol, xs[i], ys[i], 2.4);
  traceSymbol(pen, layer.symbol, xs[count - 1], ys[count - 1], 5);
  pen.fill();
}

function paintBand(pen, layer, { xs, ys, count, frame, toY }) {
  const lows = atFrame(layer.low, frame);
  pen.beginPath();
  for (let i = 0; i < count; i++) pen.lineTo(xs[i], ys[i]);
  for (let i = count - 1; i >= 0; i--) pen.lineTo(xs[i], toY(lows[i]));
  pen.fill();
}

function paintPoints(pen, layer, { xs, ys, count, frame, styles }) {
  const sizes = atFrame(layer.sizes, frame);
  const groups = layer.groups && atFrame(layer.groups, frame);
  for (let i = 0; i < count; i++) {
    const size = sizes[sizes.length > 1 ? i : 0] / layer.sizeSteps;
    if (!size || !Number.isFinite(xs[i] + ys[i])) continue;
    const [colour, symbol] = (groups && styles[groups[i]]) || [layer.colour, layer.symbol];
    pen.fillStyle = colour;
    pen.beginPath();
    traceSymbol(pen, symbol, xs[i], ys[i], size / 2);
    pen.fill();
  }
}

function paintCells(pen, layer, { xs, ys, frame, styles }) {
  const [, height, width] = layer.cells.shape;
  const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  const owners = styles.map(([colour]) => [...channels(colour), 255]);
  const shade = channels(layer.colour);
  const image = new ImageData(width, height);
  atFrame(layer.cells, frame).forEach((cell, i) => {
    image.data.set(layer.kind === "regions" ? owners[cell % owners.length] : [...shade, cell], 4 * i);
  });
  const sheet = Object.assign(document.createElement("canvas"), { width, height });
  sheet.getContext("2d").putImageData(image, 0, 0);
  pen.transform(xs[1] - xs[0], 0, 0, ys[1] - ys[0], xs[0], ys[0]);
  pen.drawImage(sheet, 0, 0, 1, 1);
}

const PAINTERS = { line: paintLine, band: paintBand, points: paintPoints, image: paintCells, regions: paintCells };

function setStyle(pen, { colour, width, dash, opacity }) {
  Object.assign(pen, { strokeStyle: colour, fillStyle: colour, lineWidth: width, globalAlpha: opacity });
  pen.lineJoin = "round";
  pen.setLineDash(DASH_PATTERNS[dash]);
}

function sizedPen(canvas, width, height) {
  const ratio = window.devicePixelRatio || 1;
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
  const pen = canvas.getContext("2d");
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return pen;
}

// Positions come from plotly's own axes, so the marks follow any zoom.
function pixelScale(axis) {
  const [low, high] = axis.range;
  const upright = axis._id.startsWith("y");
  return (value) => {
    const share = ((axis.type === "log" ? Math.log10(value) : value) - low) / (high - low);
    return axis._offset + axis._length * Math.max(-1e3, Math.min(1e3, upright ? 1 - share : share));
  };
}

function paintLayers(canvas, { xaxis, yaxis, width, height }, layers, frame, styles) {
  const pen = sizedPen(canvas, width, height);
  const [toX, toY] = [pixelScale(xaxis), pixelScale(yaxis)];
  for (const layer of layers) {
    const xs = Float64Array.from(atFrame(layer.x, frame), toX);
    const ys = Float64Array.from(atFrame(layer.y, frame), toY);
    const count = layer.reveal ? Math.min(layer.reveal[frame], xs.length) : xs.length;
    pen.save();
    pen.beginPath();
    pen.rect(xaxis._offset, yaxis._offset, xaxis._length, yaxis._length);
    pen.clip();
    setStyle(pen, layer);
    PAINTERS[layer.kind](pen, layer, { xs, ys, count, frame, toY, styles });
    pen.restore();
  }
}

function swatch(key) {
  const canvas = document.createElement("canvas");
  const pen = sizedPen(canvas, 22, 12);
  setStyle(pen, { ...key, opacity: Math.max(key.opacity, 0.4) });
  if (key.kind === "line") pen.stroke(new Path2D("M0 6H22"));
  else if (key.kind !== "points") pen.fillRect(4, 1, 14, 10);
  if (key.symbol) traceSymbol(pen, key.symbol, 11, 6, 4);
  pen.fill();
  return canvas;
}
