// Draws the pictures beside a question. The page joins this file and questions.js into one script.

/** @typedef {[number, number]} Point */
/**
 * @typedef {object} Placed
 * @property {string} title
 * @property {Record<string, Point>} nodes
 * @property {string[]} names
 * @property {[number, number][]} edges
 * @property {Record<number, Point[]>} bends
 * @property {[number, string][]} layers
 * @property {number[]} marked_nodes
 * @property {number[]} marked_edges
 * @property {boolean} is_directed
 * @property {boolean} is_exact
 */
/** @typedef {Placed | {title: string, svg: string}} Panel */

/** Half of a node's side. */
const RADIUS = 15;
/** How far an edge's control point may lie to its side, the straightest first, and where a curve is checked for nodes. */
const REACHES = [0, 45, -45, 70, -70, 100, -100, 150, -150, 220, -220];
const SAMPLES = Array.from({ length: 25 }, (_, index) => index / 24);

/**
 * Strings among `children` become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
function html(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return /** @type {HTMLElementTagNameMap[Tag]} */ (element);
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {Panel} panel */
// oxlint-disable-next-line no-unused-vars -- questions.js calls it
function panelFigure(panel) {
  const picture = "svg" in panel ? inertImage(panel.svg, panel.title) : graph(panel);
  return html("figure", {}, html("figcaption", {}, panel.title), picture);
}

/**
 * A browser runs no script in an image, and fetches nothing for it.
 * @param {string} source
 * @param {string} alt
 */
function inertImage(source, alt) {
  // An image must be strict XML, while the scorer forgives these slips.
  const strict = source
    .replace(/<!--[^]*?-->/g, "")
    .replaceAll("&nbsp;", " ")
    .replaceAll("xlink:href", "href")
    .replace(/^<svg(?![^>]*\sxmlns\s*=)/, '<svg xmlns="http://www.w3.org/2000/svg"');
  return html("img", { alt, src: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(strict)}` });
}

/** @param {Placed} placed */
function graph(placed) {
  const centres = Object.values(placed.nodes);
  const extent = [...centres];
  const edges = placed.edges.flatMap(([source, target], index) => {
    const [from, to] = [placed.nodes[source], placed.nodes[target]];
    if (!from || !to) return [];
    const bow = placed.is_exact ? undefined : detour(from, to, centres);
    const bends = bow ? [bow] : (placed.bends[index] ?? []);
    extent.push(...(bow ? [between(between(from, to, 0.5), bow, 0.5)] : bends));
    let path = `M${from}${bow ? "Q" : "L"}${[...bends, to].join(" ")}`;
    if (source === target) path = `M${from}c42 -34 42 34 0 0`;
    else if (placed.is_directed) path += arrowhead(bends.at(-1) ?? from, to);
    return [svg("path", { d: path, class: placed.marked_edges.includes(index) ? "edge marked" : "edge" })];
  });
  const nodes = Object.entries(placed.nodes).map(([node, [x, y]]) => {
    const name = placed.names[Number(node)] ?? node;
    const width = Math.max(2 * RADIUS, name.length * 7 + 10);
    const box = { x: x - width / 2, y: y - RADIUS, width, height: 2 * RADIUS, rx: placed.is_exact ? 0 : RADIUS };
    const marked = placed.marked_nodes.includes(Number(node));
    return svg("g", { class: marked ? "node marked" : "node" }, svg("rect", box), svg("text", { x, y }, name));
  });
  const [xs, ys] = [extent.map(([x]) => x), extent.map(([, y]) => y)];
  const [left, top] = [Math.min(...xs) - 40, Math.min(...ys, ...placed.layers.map(([y]) => y)) - 26];
  const layers = placed.layers.map(([y, name]) => svg("text", { x: left + 8, y, class: "layer" }, name));
  const margin = Math.max(0, ...placed.layers.map(([, name]) => name.length * 7));
  const [width, height] = [Math.max(...xs) + 40 - left + margin, Math.max(...ys) + 26 - top];
  const frame = centres.length ? { width, height, viewBox: `${left - margin} ${top} ${width} ${height}` } : { width: 0, height: 0, viewBox: "0 0 0 0" };
  return svg("svg", { ...frame, role: "img", "aria-label": placed.title }, ...(centres.length ? layers : []), ...edges, ...nodes);
}

/**
 * The control point of a curve that passes through fewer nodes than a straight edge, if there is one.
 * @param {Point} from
 * @param {Point} to
 * @param {Point[]} centres
 */
function detour(from, to, centres) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  // Between adjacent layers a curve would change which edges cross.
  if (from === to || (dy !== 0 && Math.abs(dy) < 4 * RADIUS)) return undefined;
  const [[x, y], length] = [between(from, to, 0.5), Math.hypot(dx, dy)];
  const others = centres.filter((centre) => centre !== from && centre !== to);
  const curves = REACHES.map((reach) => {
    const control = /** @type {Point} */ ([x + (dy * reach) / length, y - (dx * reach) / length]);
    const points = SAMPLES.map((share) => between(between(from, control, share), between(control, to, share), share));
    const hits = others.filter(([a, b]) => points.some(([c, d]) => Math.hypot(a - c, b - d) < RADIUS + 4)).length;
    // A straight line through a node reads as two edges, which is worse than a curve that touches one.
    return reach ? { control, hits } : { control: undefined, hits: 2 * hits };
  });
  return curves.reduce((best, curve) => (curve.hits < best.hits ? curve : best)).control;
}

/**
 * @param {Point} from
 * @param {Point} to
 */
function arrowhead(from, to) {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]) || 1;
  const [tip, [x, y]] = [between(to, from, RADIUS / length), between(to, from, (RADIUS + 8) / length)];
  const [dx, dy] = [(tip[0] - x) / 2, (tip[1] - y) / 2];
  return `M${x + dy},${y - dx}L${tip}L${x - dy},${y + dx}`;
}

/**
 * @param {Point} from
 * @param {Point} to
 * @param {number} share
 * @returns {Point}
 */
function between(from, to, share) {
  return [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share];
}
