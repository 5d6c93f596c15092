// The tab's own storage: it lasts through a refresh, is gone when the tab closes, and no other tab sees it.
const PREFIX = "betacore.";

function names() {
  return Object.keys(sessionStorage).filter((key) => key.startsWith(PREFIX));
}

function reloadWithoutQuery() {
  // Community Cloud repeats the query in the page around its frame. A sandboxed frame may rewrite that, but not load it.
  if (window.frameElement) parent.history.replaceState(parent.history.state, "", parent.location.pathname);
  location.replace(location.pathname);
}

export default function ({ data, setTriggerValue }) {
  let found = {};
  try {
    if (data.clear) {
      names().forEach((key) => sessionStorage.removeItem(key));
    } else if (data.read) {
      found = Object.fromEntries(names().map((key) => [key.slice(PREFIX.length), sessionStorage.getItem(key)]));
    } else {
      // Removed first, so that a text too large to keep does not leave an older one in its place.
      sessionStorage.removeItem(PREFIX + data.name);
      if (data.text) sessionStorage.setItem(PREFIX + data.name, data.text);
    }
  } catch {
    // Storage is full or forbidden. The app works without it.
  }
  if (data.clear) reloadWithoutQuery();
  const isAwaited = data.read && (data.awaited || Object.keys(found).length);
  if (isAwaited && window.betacoreAnswered !== data.read) {
    window.betacoreAnswered = data.read;
    setTriggerValue("found", { items: found });
  }
}
