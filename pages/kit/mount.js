// Streamlit calls this on every new run and change of theme. PLOTLY_PATH and Player come from the lines before it.

// Every page lies directly under the app's root, whatever the base path or proxy.
const appRoot = new URL(".", location.href).href;
const players = new WeakMap();

function loadPlotly() {
  return (window.pmcPlotly ??= new Promise((resolve, reject) => {
    const early = document.getElementById("pmc-plotly");
    if (early && window.Plotly) return resolve(window.Plotly);
    const script = early ?? Object.assign(document.createElement("script"), { src: appRoot + PLOTLY_PATH });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      delete window.pmcPlotly;
      script.remove();
      reject(new Error("The charts could not load. Reload the page."));
    };
    if (!early) document.head.append(script);
  }));
}

// A visitor may leave at any moment, but a player can neither draw off the page nor be destroyed as it draws.
const queues = new WeakMap();
function inTurn(player, task) {
  queues.set(player, (queues.get(player) ?? Promise.resolve()).then(task, task));
}

export default function ({ data, parentElement, setTriggerValue }) {
  if (!players.has(parentElement)) {
    players.set(parentElement, loadPlotly().then((plotly) => new Player(parentElement, plotly, { appRoot })));
  }
  const pending = players.get(parentElement);
  const json = new TextDecoder().decode(data);
  pending.then(
    (player) => {
      player.options.onClick = (point) => setTriggerValue("click", point);
      inTurn(player, () => player.node.isConnected && player.load(json));
    },
    (error) => parentElement.replaceChildren(error.message),
  );
  return () => {
    players.delete(parentElement);
    pending.then((player) => inTurn(player, () => player.destroy()));
  };
}
