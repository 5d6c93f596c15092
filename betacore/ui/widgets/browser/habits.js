// Habits that Streamlit lacks. They are installed once for the life of the page.
const PHONE_WIDTH = 768;

// Streamlit adds a history entry for every changed parameter. Only a new page should.
function onePressBackAPage() {
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const samePage = new URL(url ?? location.href, location.href).pathname === location.pathname;
    return samePage ? history.replaceState(state, title, url) : push(state, title, url);
  };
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
  onePressBackAPage();
  document.addEventListener("click", closeSidebarOnPhones, true);
  document.addEventListener("keydown", searchOnEnter, true);
  document.addEventListener("click", labelDownloadedChart, true);
}
