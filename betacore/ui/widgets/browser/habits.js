// Habits that Streamlit lacks. They are installed once for the life of the page.
const PHONE_WIDTH = 768;

// Streamlit adds a history entry for every changed parameter. Only a new page or another symbol's should.
// It may also write the new page's parameters before its path, so the entry that is left gets its address back.
function onePressBackAView() {
  const [push, replace] = [history.pushState.bind(history), history.replaceState.bind(history)];
  const symbol = (url) => url.searchParams.get({ lookup: "symbol", analysis: "tickers" }[url.pathname.split("/").pop()]);
  let actedAt = null;
  for (const name of ["click", "keydown"]) addEventListener(name, () => { actedAt = new URL(location.href); }, true);
  addEventListener("popstate", () => { actedAt = null; });
  history.pushState = (state, title, url) => {
    const next = new URL(url ?? location.href, location.href);
    const isNewSymbol = actedAt && symbol(next) && symbol(next) !== symbol(new URL(location.href));
    if (next.pathname === location.pathname && !isNewSymbol) return replace(state, title, url);
    if (actedAt?.pathname === location.pathname) replace(history.state, "", actedAt);
    actedAt = null;
    return push(state, title, url);
  };
}

// Streamlit draws a new chart unseen before it knows the width, and then again. The first drawing is skipped.
function drawChartsOnce() {
  const spare = (plotly) => {
    const draw = plotly.react;
    plotly.react = (chart, figure, ...rest) => {
      if (chart._fullLayout || !figure?.layout || figure.layout.width !== undefined) return draw(chart, figure, ...rest);
      return Promise.resolve(Object.assign(chart, { data: figure.data, layout: figure.layout, on() {}, removeListener() {} }));
    };
    return plotly;
  };
  let loaded = window.Plotly && spare(window.Plotly);
  Object.defineProperty(window, "Plotly", { get: () => loaded, set: (plotly) => { loaded = spare(plotly); } });
}

function closeSidebarOnPhones(event) {
  const leaves = "[data-testid=stSidebarNavLink], .st-key-search a, .st-key-search-go button";
  if (innerWidth >= PHONE_WIDTH || !event.target.closest(leaves)) return;
  setTimeout(() => {
    const open = document.querySelector("[data-testid=stSidebar]:not([data-collapsed=true])");
    open?.querySelector("[data-testid=stSidebarCollapseButton] button")?.click();
  }, 50);
}

// The input first sends its text, and then the button opens it.
function searchOnEnter(event) {
  if (event.key !== "Enter" || event.isComposing || !event.target.matches(".st-key-search input")) return;
  setTimeout(() => document.querySelector(".st-key-search-go button")?.click(), 50);
}

// The page gives a chart its title and source. Plotly copies the layout as the click is handled,
// so for that moment the layout has them too.
function labelDownloadedChart(event) {
  const chart = event.target.closest(".modebar-btn[data-title*=Download]")?.closest(".js-plotly-plot");
  const label = chart?.layout.meta;
  if (!label) return;
  const shown = chart.layout;
  chart.layout = {
    ...shown,
    margin: { ...shown.margin, t: 120, l: Math.max(shown.margin?.l ?? 0, 84), r: 30 },
    title: {
      text: label.title,
      subtitle: { text: label.lines.join("<br>"), font: { size: 12, weight: "normal" } },
      font: { size: 18 },
      x: 0.02, xanchor: "left", xref: "container", y: 1, yanchor: "top", yref: "container", pad: { t: 22 },
    },
  };
  setTimeout(() => { chart.layout = shown; });
}

export default function () {
  if (window.betacoreHabits) return;
  window.betacoreHabits = true;
  onePressBackAView();
  drawChartsOnce();
  document.addEventListener("click", closeSidebarOnPhones, true);
  document.addEventListener("keydown", searchOnEnter, true);
  document.addEventListener("click", labelDownloadedChart, true);
}
