// What Python sends (payload.py and layers.py), once its arrays are unpacked, and what the modules share.

/**
 * @typedef {{values: Float32Array | Float64Array | Uint8Array, shape: number[]}} Packed
 * @typedef {ArrayLike<number>} Numbers
 * @typedef {{colour: string, symbol: string}} Group
 * @typedef {Group & {name: string, kind: string, dash: string, width: number, opacity: number}} Style
 * @typedef {Style & {shared?: boolean}} Key
 * @typedef {{handle: string, field: "x" | "y" | "strength", how: string, grid: number[][], table: Packed}} Sway
 * @typedef {{title: string, colour: string, parts: (string | {column: string, colour: string})[]}} DetailLine
 * @typedef {{lines: Record<number, DetailLine[]>, logs: Record<string, Packed>}} Details
 */

/**
 * @typedef {Style & {
 *   x: Packed, y: Packed, sizes: Packed, low?: Packed, cells?: Packed, groups?: Packed, strength?: Packed,
 *   fromX?: Packed, fromY?: Packed, copies?: Packed, details?: Details, sways?: Sway[],
 *   reveal?: number[], clock?: number[], glides?: boolean, during?: number[], around?: [number, number | null],
 * }} Layer
 */

/**
 * @typedef {{value: number, low: number, high: number, step: number, stride: number, direction: number[]}} Dial
 * @typedef {{
 *   key: string, setting: string, part: string, label: string, tag: string, colour: string,
 *   at: number[], dials: Dial[], rides: string | null, shares: boolean,
 * }} Handle
 * @typedef {{id: number, setting: string, part: string, values: number[]}} Drag
 */

/**
 * @typedef {{
 *   range: number[], log: boolean, visible: boolean, title: string, ticks: import("./ticks.js").Tick[] | null,
 * }} Axis
 * @typedef {{x: number, y: number, text: string, side: string, colour: string}} Label
 * @typedef {{data: any[], layout: any, paths: number[], reveal: number[]}} Scene
 * @typedef {{title: string, note: string, width: number, rows: number}} Heading
 * @typedef {Heading & {
 *   description: string, owner: string, axes: {x: Axis, y: Axis}, scene: Scene | null,
 *   equal: boolean, roomy: boolean, clickable: boolean, startsRow: boolean,
 *   backdrop: Layer[], layers: Layer[], labels: Label[], handles: Handle[], keys: Key[],
 * }} Chart
 * @typedef {string | {text: string, address: string}} Cell
 * @typedef {Heading & {columns: string[], frames: Cell[][][]}} Table
 * @typedef {{
 *   captions: string[], lines: string[], opening: string, topShare: number, keys: Key[], names: string[][],
 *   groups: Group[], neutral: string[], screens: (Chart | Table)[][],
 * }} Board
 */

/**
 * A prediction's words are markup of our own making.
 * @typedef {{question: string, guesses: {text: string, reply: string, right: boolean}[]}} Prediction
 * @typedef {{spellings: string[], meaning: string}} Term
 */

/**
 * What comes with a board. A new `lesson` opens afresh, and another run of the same one keeps its frame.
 * The conclusion is pairs of a kind (holds, fails, trusted or doubted) and its words.
 * `answered` is the last drag that the server has dealt with, and `refusal` why it did not take it.
 * `predict` asks for a prediction first ("once": unless it has been answered), `isPredicted` says that this run
 * answers it, and `hasKept` that the visitor's own settings can be had back.
 * @typedef {{
 *   lesson?: string, title?: string, conclusion?: string[][], frame?: number | null, present?: boolean,
 *   answered?: number, refusal?: string, terms?: Term[],
 *   prediction?: Prediction, predict?: boolean | "once", isPredicted?: boolean, hasKept?: boolean,
 * }} About
 */

/**
 * Without `onDrags`, `onClick` and `onWish`, there is no server to ask for a new run. `appRoot` is for links in tables.
 * Among several players, `hasKeys` says whether the keyboard is this one's.
 * @typedef {{
 *   plotlyAddress: () => string | Promise<string>, appRoot?: string, hasKeys?: () => boolean,
 *   onDrags?: (drags: Drag[]) => void, onClick?: (spot: number[]) => void,
 *   onWish?: (wish: "predicted" | "own") => void,
 * }} Options
 */

/**
 * A step to `frame` takes `phase` from 0 to 1. Marks that name no part of it change `during` this one.
 * @typedef {{frame: number, phase: number, during: number[]}} Moment
 */

/**
 * What the panels see of their player.
 * @typedef {{
 *   board: Board, options: Options, text: {size: number, family: string, colour: string},
 *   playback: import("./playback.js").Playback, drags: import("./drags.js").Drags,
 *   lights: import("./lights.js").Lights, enlarge: (panel: HTMLElement) => void, say: (notice: string) => void,
 * }} Stage
 */

export {};
