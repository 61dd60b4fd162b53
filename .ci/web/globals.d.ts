// What the app's scripts find on the page.
declare const PATHS: { player: string; plotly: string };
interface Window {
  __streamlit?: object;
  Plotly?: any;
  pmcPlayerAddress?: string;
}
declare const showProgress: typeof import("../../pmc_core/viz/web/pages/contents.js").showProgress;
