// What Python sends (payload.py and marks/), once its arrays are unpacked, and what the modules share.

/**
 * @typedef {{values: Float32Array | Float64Array | Uint8Array, shape: number[]}} Packed
 * @typedef {ArrayLike<number>} Numbers
 * @typedef {{colour: string, symbol: string}} Group
 * @typedef {"line" | "band" | "area" | "points" | "arrow" | "image" | "regions"} Kind
 * @typedef {Group & {name: string, kind: Kind, dash: string, width: number, opacity: number}} Style
 * @typedef {Style & {shared?: boolean}} LegendEntry
 * @typedef {{handle: string, field: "x" | "y" | "strength", mode: string, grid: number[][], table: Packed}} DragPreview
 * @typedef {{title: string, colour: string, parts: (string | {column: string, colour: string})[]}} DetailLine
 * @typedef {{lines: Record<number, DetailLine[]>, logs: Record<string, Packed>}} Details
 */

/**
 * The fields of every layer. Each kind's module in marks/ adds its own.
 * @typedef {Style & {
 *   x: Packed, y: Packed, previews?: DragPreview[],
 *   reveal?: number[], keyframes?: number[], tween?: boolean, during?: number[],
 * }} BaseLayer
 * @typedef {import("../marks/line.js").LineLayer | import("../marks/band.js").BandLayer
 *   | import("../marks/area.js").AreaLayer | import("../marks/points.js").PointsLayer
 *   | import("../marks/arrows.js").ArrowsLayer | import("../marks/image.js").ImageLayer
 *   | import("../marks/regions.js").RegionsLayer
 * } Layer
 */

/**
 * @typedef {{value: number, low: number, high: number, step: number, stride: number, direction: number[]}} Slider
 * @typedef {{
 *   key: string, setting: string, part: string, label: string, tag: string, colour: string,
 *   at: number[], sliders: Slider[], parent: string | null, onSimplex: boolean,
 * }} Handle
 * @typedef {{id: number, setting: string, part: string, values: number[]}} Drag
 */

/**
 * @typedef {{
 *   range: number[], log: boolean, visible: boolean, title: string, ticks: import("../charts/ticks.js").Tick[] | null,
 * }} Axis
 * @typedef {{x: number, y: number, text: string, side: string, colour: string}} Label
 * @typedef {{data: any[], layout: any, paths: number[], reveal: number[]}} Scene
 * @typedef {{name: string, title: string, note: string, width: number, rows: number}} Heading
 * @typedef {Heading & {
 *   description: string, accent: string, axes: {x: Axis, y: Axis}, scene: Scene | null,
 *   equalAspect: boolean, expandAxes: boolean, clickable: boolean, startsRow: boolean,
 *   background: Layer[], layers: Layer[], labels: Label[], handles: Handle[], legend: LegendEntry[],
 * }} Chart
 * @typedef {string | {text: string, address: string}} Cell
 * @typedef {Heading & {columns: string[], frames: Cell[][][]}} Table
 * @typedef {{
 *   captions: string[], narration: string[], opening: string, topShare: number, legend: LegendEntry[], names: string[][],
 *   groups: Group[], neutral: string[], screens: (Chart | Table)[][],
 * }} Board
 */

/**
 * A prediction's texts are HTML that Python has rendered, and so are trusted.
 * @typedef {{question: string, guesses: {text: string, reply: string, right: boolean}[]}} Prediction
 * @typedef {{spellings: string[], meaning: string}} Term
 */

/**
 * The metadata sent with a board. A new `lesson` resets the player, while a new run of the same one keeps its frame.
 * `conclusion` is pairs of a kind (holds, fails, trusted or doubted) and a text.
 * `answered` is the id of the last drag that the server has handled, and `refusal` why it rejected it.
 * `predict` opens on the quiz ("once": unless it has been answered). `isPredicted` is true if this run answers it.
 * `charts` names the charts that the player itself shows, if not all.
 * `hasKept` is true if the settings from before the quiz can be restored.
 * @typedef {{
 *   lesson?: string, title?: string, conclusion?: string[][], frame?: number | null, present?: boolean,
 *   answered?: number, refusal?: string, terms?: Term[], charts?: string[],
 *   prediction?: Prediction, predict?: boolean | "once", isPredicted?: boolean, hasKept?: boolean,
 * }} Metadata
 */

/**
 * `onDrags`, `onClick` and `onAction` ask for a new run, and are absent offline. `appRoot` is for links in tables. On a
 * page with several players, `hasKeys` returns whether this one gets the keyboard. `groups` returns the elements
 * that show more of its charts, each named in `data-charts`. A player that `isPreview` paints once, and never plays.
 * @typedef {{
 *   plotlyAddress: () => string | Promise<string>, appRoot?: string, hasKeys?: () => boolean,
 *   groups?: () => HTMLElement[], isPreview?: boolean,
 *   onDrags?: (drags: Drag[]) => void, onClick?: (point: number[]) => void,
 *   onAction?: (action: "predicted" | "own") => void,
 * }} Options
 */

/**
 * In the transition to `frame`, `phase` runs from 0 to 1. `during` is the default interval in which a mark changes.
 * @typedef {{frame: number, phase: number, during: number[]}} Moment
 */

/**
 * The parts of the player that its panels use.
 * @typedef {{
 *   board: Board, options: Options, text: {size: number, family: string, colour: string},
 *   playback: import("../player/playback.js").Playback, drags: import("../pointer/drags.js").Drags,
 *   highlighter: import("../pointer/highlighter.js").Highlighter, enlarge: (panel: HTMLElement) => void,
 *   showNotice: (notice: string) => void, showSoon: () => void,
 * }} PlayerContext
 */

export {};
