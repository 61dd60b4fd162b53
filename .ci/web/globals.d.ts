// What the app's scripts find on the page.
declare const PATHS: { player: string; plotly: string };
declare const COMPONENT_FIELDS: number[];
interface Window {
  __streamlit?: object;
  Plotly?: any;
  pmcEarly?: { listen: (listener: (data: Uint8Array) => void) => void };
}
declare const showProgress: typeof import("../../pmc_core/viz/web/pages/contents.js").showProgress;
